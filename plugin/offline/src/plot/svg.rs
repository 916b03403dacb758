//! Writes a picture as SVG. Text is written as text and not as outlines, so that it can be
//! searched, read aloud or edited.

use xmlwriter::{Indent, Options, XmlWriter};

use super::picture::{Anchor, Colour, Picture, Point, Shape};

pub(super) fn encode(picture: &Picture) -> Vec<u8> {
    let mut xml = XmlWriter::new(Options { indent: Indent::None, ..Options::default() });
    let (width, height) = picture.size;
    xml.write_declaration();
    xml.start_element("svg");
    xml.write_attribute("xmlns", "http://www.w3.org/2000/svg");
    xml.write_attribute("width", &width);
    xml.write_attribute("height", &height);
    xml.write_attribute("viewBox", &format!("0 0 {width} {height}"));
    xml.write_attribute("font-family", "DejaVu Sans, Verdana, sans-serif");
    xml.write_attribute("stroke-linejoin", "round");
    xml.start_element("title");
    write_text(&mut xml, &picture.title);
    xml.end_element();
    for shape in &picture.shapes {
        write_shape(&mut xml, shape);
    }
    (xml.end_document() + "\n").into_bytes()
}

fn write_shape(xml: &mut XmlWriter, shape: &Shape) {
    match shape {
        Shape::Area { outline, colour } => {
            xml.start_element("polygon");
            write_colour(xml, "fill", colour);
            write_points(xml, outline);
        }
        Shape::Line { points, width, colour } => {
            xml.start_element("polyline");
            xml.write_attribute("fill", "none");
            write_colour(xml, "stroke", colour);
            xml.write_attribute("stroke-width", width);
            write_points(xml, points);
        }
        Shape::Text { text, at: (x, y), anchor, style } => {
            xml.start_element("text");
            xml.write_attribute("x", &format!("{x:.1}"));
            xml.write_attribute("y", &format!("{y:.1}"));
            xml.write_attribute("font-size", &style.size);
            write_colour(xml, "fill", &style.colour);
            match anchor {
                Anchor::Start => {}
                Anchor::Middle | Anchor::Upright => xml.write_attribute("text-anchor", "middle"),
                Anchor::End => xml.write_attribute("text-anchor", "end"),
            }
            if *anchor == Anchor::Upright {
                xml.write_attribute("transform", &format!("rotate(-90 {x:.1} {y:.1})"));
            }
            write_text(xml, text);
        }
    }
    xml.end_element();
}

/// Writes text, with `&` and `>` escaped. The `xmlwriter` crate itself escapes only `<`.
fn write_text(xml: &mut XmlWriter, text: &str) {
    xml.write_text(&text.replace('&', "&amp;").replace('>', "&gt;"));
}

fn write_colour(xml: &mut XmlWriter, attribute: &str, colour: &Colour) {
    xml.write_attribute(attribute, &format!("#{:06x}", colour.rgb));
    if colour.opacity < 1.0 {
        xml.write_attribute(&format!("{attribute}-opacity"), &colour.opacity);
    }
}

fn write_points(xml: &mut XmlWriter, points: &[Point]) {
    let points: Vec<_> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    xml.write_attribute("points", &points.join(" "));
}
