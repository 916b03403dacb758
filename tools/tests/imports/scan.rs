//! Reads from Rust source what each module defines, imports and mentions.
//!
//! It works on tokens rather than on a syntax tree, so that it also sees the paths inside macros.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The segments of a path such as `crate::lane::Hold`.
pub type Path = Vec<String>;

/// The modules of one crate, by their paths from its root.
pub type Modules = BTreeMap<Path, Module>;

/// The keywords that come just before the name of a new item.
const DEFINERS: [&str; 8] = ["struct", "enum", "union", "trait", "type", "fn", "const", "static"];

#[derive(Default)]
pub struct Module {
    pub file: String,
    /// The names of its items, except those that a macro defines.
    pub defined: BTreeSet<String>,
    /// Each name that a `use` brings in, and the path that it stands for. A glob's name is `*`.
    pub imported: Vec<(String, Path)>,
    /// Every path in its code and in its private `use` items.
    pub mentioned: BTreeSet<Path>,
}

/// Scans a crate. Each file is given as its path within `src/`, with forward slashes, and its text.
pub fn modules(files: &[(impl AsRef<str>, impl AsRef<str>)]) -> Modules {
    let mut modules = Modules::new();
    for (file, text) in files {
        let (file, text) = (file.as_ref(), text.as_ref());
        assert!(!text.contains("#[path"), "{file}: a module is assumed to be named after its file");
        let mut path: Path = file.trim_end_matches(".rs").split('/').map(String::from).collect();
        if matches!(file, "lib.rs" | "main.rs") || file.ends_with("/mod.rs") {
            path.pop();
        }
        let tokens = text.parse().unwrap_or_else(|error| panic!("{file}: {error}"));
        add_module(&mut modules, file, path, tokens);
    }
    modules
}

fn add_module(modules: &mut Modules, file: &str, path: Path, tokens: TokenStream) {
    let mut scanner = Scanner::default();
    scanner.scan(tokens, true);
    for (name, tokens) in scanner.inline_modules {
        add_module(modules, file, [&path[..], &[name]].concat(), tokens);
    }
    let replaced = modules.insert(path, Module { file: file.to_owned(), ..scanner.module });
    assert!(replaced.is_none(), "{file} defines a module that is already defined");
}

#[derive(Default)]
struct Scanner {
    module: Module,
    inline_modules: Vec<(String, TokenStream)>,
}

impl Scanner {
    /// `is_top` says that the tokens lie directly in the module, outside any brackets.
    fn scan(&mut self, tokens: TokenStream, is_top: bool) {
        let tokens = Vec::from_iter(tokens);
        let words = Vec::from_iter(tokens.iter().map(word));
        let words = Vec::from_iter(words.iter().map(String::as_str));
        let mut place = 0;
        while place < tokens.len() {
            let (before, rest) = words.split_at(place);
            place += match (&tokens[place], rest) {
                (TokenTree::Group(group), _) => {
                    self.scan(group.stream(), false);
                    1
                }
                (_, ["mod", name, "{}", ..]) => {
                    if let TokenTree::Group(body) = &tokens[place + 2]
                        && !ends_in_cfg_test(&tokens[..place])
                    {
                        self.inline_modules.push((name.to_string(), body.stream()));
                    }
                    3
                }
                (_, ["use", next, ..]) if *next != "<" => {
                    let end = rest.iter().position(|word| *word == ";").expect("a `use` ends");
                    let is_public = matches!(before, [.., "pub"] | [.., "pub", "()"]);
                    self.import(&tokens[place + 1..place + end], Path::new(), is_public);
                    end
                }
                (TokenTree::Ident(_), _) => {
                    self.mention(before, rest, is_top);
                    1
                }
                _ => 1,
            };
        }
    }

    /// Notes the path that begins `rest`, or the item that it names for the first time.
    fn mention(&mut self, before: &[&str], mut rest: &[&str], is_top: bool) {
        let is_defined = match before {
            [.., "macro_rules", "!"] => true,
            // These are `&'static T` and `*const T`.
            [.., "'" | "*", _] => false,
            [.., keyword] => DEFINERS.contains(keyword),
            [] => false,
        };
        if is_defined {
            self.module.defined.extend(is_top.then(|| rest[0].to_owned()));
            return;
        }
        let is_member = before.ends_with(&["."]) && !before.ends_with(&[".", "."]);
        if is_member || before.ends_with(&[":", ":"]) {
            return;
        }
        let mut path = vec![rest[0].to_owned()];
        while let [_, ":", ":", next, ..] = rest {
            path.push(next.to_string());
            rest = &rest[3..];
        }
        self.module.mentioned.insert(path);
    }

    /// Reads what follows `use`, such as `a::{self, b as c, d::*}`.
    fn import(&mut self, tree: &[TokenTree], mut path: Path, is_public: bool) {
        let mut name = None;
        for (place, token) in tree.iter().enumerate() {
            match (token, word(token).as_str()) {
                (TokenTree::Group(list), _) => {
                    let list = Vec::from_iter(list.stream());
                    for tree in list.split(|token| word(token) == ",") {
                        self.import(tree, path.clone(), is_public);
                    }
                    return;
                }
                (_, "as") => {
                    name = tree.get(place + 1).map(word);
                    break;
                }
                (_, "*") => name = Some("*".to_owned()),
                (_, "self") => name = path.last().cloned(),
                (TokenTree::Ident(_), segment) => {
                    path.push(segment.to_owned());
                    name = Some(segment.to_owned());
                }
                _ => {}
            }
        }
        let Some(name) = name else { return };
        if !is_public {
            self.module.mentioned.insert(path.clone());
        }
        self.module.imported.push((name, path));
    }
}

fn ends_in_cfg_test(tokens: &[TokenTree]) -> bool {
    let last = tokens.last().map_or(String::new(), |last| last.to_string().replace(' ', ""));
    last == "[cfg(test)]" || last.starts_with("[cfg(all(test,")
}

/// A token as text. A bracketed group is only its brackets.
fn word(token: &TokenTree) -> String {
    match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => "{}".to_owned(),
        TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket => "[]".to_owned(),
        TokenTree::Group(_) => "()".to_owned(),
        other => other.to_string(),
    }
}
