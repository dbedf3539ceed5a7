//! Gradescope's `submission_metadata.yml`.

use std::collections::{BTreeMap, BTreeSet};

use yaml_rust2::{Yaml, YamlLoader};

use crate::course::sheet::Person;

/// Who handed in each `submission_ID` folder. A student is known by the student id, unless another has it too, and else by the
/// address or the name.
pub(in crate::cli) fn submitters(text: &str) -> Result<BTreeMap<String, Vec<Person>>, String> {
    let documents = YamlLoader::load_from_str(text).map_err(|error| error.to_string())?;
    let folders = documents
        .first()
        .and_then(Yaml::as_hash)
        .ok_or("it lists no submissions")?;
    let submitters = |fields: &Yaml| {
        let all = field(fields, "submitters").as_vec().into_iter().flatten();
        Vec::from_iter(all.map(|it| ["name", "sid", "email"].map(|key| scalar(field(it, key)))))
    };
    let mut holders: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for [name, id, address] in folders.values().flat_map(submitters) {
        holders.entry(id).or_default().insert(address.or(name));
    }
    let person = |[name, id, address]: [Option<String>; 3]| {
        let is_own = holders[&id].len() == 1;
        let id = id.filter(|_| is_own).or(address).or(name.clone())?;
        Some(Person {
            name: name.unwrap_or_else(|| id.clone()),
            id,
        })
    };
    let members = |fields| submitters(fields).into_iter().filter_map(person).collect();
    Ok(folders
        .iter()
        .filter_map(|(folder, fields)| Some((scalar(folder)?, members(fields))))
        .collect())
}

/// Keys are Ruby's symbols, which start with a colon.
fn field<'a>(fields: &'a Yaml, key: &str) -> &'a Yaml {
    match &fields[&*format!(":{key}")] {
        Yaml::BadValue => &fields[key],
        found => found,
    }
}

fn scalar(value: &Yaml) -> Option<String> {
    match value {
        Yaml::String(text) | Yaml::Real(text) => Some(text.clone()).filter(|it| !it.is_empty()),
        Yaml::Integer(number) => Some(number.to_string()),
        _ => None,
    }
}
