//! Finds the parameter that a slot names.

use crate::error::Error;
use crate::parameter::Parameter;
use crate::text::{excerpt, folded};

/// Finds the parameter that a slot refers to, by its `name` in any letter case and by its `id` if
/// the slot has one.
///
/// A parameter that matches both is preferred. The next choice is the only parameter with that
/// name, because a plugin's CLAP and its VST3 may number their parameters differently. The last
/// choice is a match by ID alone, which finds a parameter that has been renamed. If no parameter
/// has the name and the name is a whole number, it is tried as an ID. It is an error if a slot may
/// not turn the parameter that is found.
pub fn find_parameter<'a>(
    parameters: &'a [Parameter],
    name: &str,
    id: Option<u32>,
) -> Result<&'a Parameter, Error> {
    let wanted = folded(name);
    let has_name = |one: &&Parameter| !wanted.is_empty() && folded(&one.name) == wanted;
    let with_id = |id: Option<u32>| parameters.iter().find(|one| Some(one.id) == id);
    let mut named: Vec<_> = parameters.iter().filter(has_name).collect();
    let exact = named.iter().copied().find(|one| Some(one.id) == id);
    // A read-only meter often has the same name as a knob, so prefer the parameters that can be
    // turned.
    if named.iter().any(|one| one.is_turnable) {
        named.retain(|one| one.is_turnable);
    }
    let found = match (exact, named.as_slice()) {
        (Some(one), _) | (None, &[one]) => one,
        (None, []) => with_id(id)
            .or_else(|| with_id(wanted.parse().ok()))
            .ok_or_else(|| unknown(parameters, name.trim(), id))?,
        (None, several) => match with_id(id) {
            Some(one) => one,
            None if several[0].is_turnable => return Err(ambiguous(several)),
            None => several[0],
        },
    };
    if !found.is_turnable {
        return Err(Error::new(format!(
            "the guest's parameter \"{}\" cannot be turned: it is a meter, is hidden, or does not \
             allow automation",
            excerpt(&found.name)
        )));
    }
    Ok(found)
}

fn unknown(parameters: &[Parameter], name: &str, id: Option<u32>) -> Error {
    let number = if name.is_empty() { id } else { name.parse().ok() };
    if let Some(id) = number {
        return Error::new(format!("the guest has no parameter with the ID {id}"));
    }
    let name = excerpt(name);
    let typed = folded(&name);
    let distance = |one: &&Parameter| {
        let other = folded(&excerpt(&one.name));
        (!other.contains(&typed), strsim::osa_distance(&typed, &other))
    };
    let hint = match parameters.iter().filter(|one| one.is_turnable).min_by_key(distance) {
        Some(nearest) => format!("; did you mean \"{}\"?", excerpt(&nearest.name)),
        None => ", nor any other that can be turned".to_owned(),
    };
    Error::new(format!("the guest has no parameter called \"{name}\"{hint}"))
}

fn ambiguous(several: &[&Parameter]) -> Error {
    let ids: Vec<_> = several.iter().map(|one| one.id.to_string()).collect();
    Error::new(format!(
        "the guest has {} parameters called \"{}\"; choose one by its ID: {}",
        several.len(),
        excerpt(&several[0].name),
        excerpt(&ids.join(", "))
    ))
}
