//! Follows a path, through any imports and re-exports, to the file that defines what it names.

use crate::scan::{Modules, Path};

/// One thing that a name stands for. A name can stand for several, such as a module and a function.
enum Meaning<'a> {
    Module(Path),
    Item { file: &'a str },
    OtherCrate,
}

/// The files of this crate that define what `path` names in the module `from`.
pub fn defining_files<'a>(modules: &'a Modules, from: &Path, path: &Path) -> Vec<&'a str> {
    let meanings = Resolver { modules, pending: Vec::new() }.resolve(from, path);
    let file = |meaning| if let Meaning::Item { file } = meaning { Some(file) } else { None };
    meanings.into_iter().filter_map(file).collect()
}

struct Resolver<'a> {
    modules: &'a Modules,
    /// The imports that are being followed. Without this, `use list::list` would never end.
    pending: Vec<(Path, &'a (String, Path))>,
}

impl<'a> Resolver<'a> {
    fn resolve(&mut self, from: &Path, path: &Path) -> Vec<Meaning<'a>> {
        let mut meanings = vec![Meaning::Module(from.clone())];
        for (place, name) in path.iter().enumerate() {
            // After an item, the rest of the path names one of its variants or methods.
            let Some(module) = module_among(&meanings) else { break };
            meanings = match name.as_str() {
                "crate" => vec![Meaning::Module(Path::new())],
                "super" => vec![Meaning::Module(module[..module.len() - 1].to_vec())],
                "self" => continue,
                _ => self.look_up(&module, name),
            };
            if meanings.is_empty() {
                // A name that a module has but does not spell out was defined there by a macro.
                let file = &self.modules[&module].file;
                meanings.push(if place == 0 {
                    Meaning::OtherCrate
                } else {
                    Meaning::Item { file }
                });
            }
        }
        meanings
    }

    fn look_up(&mut self, path: &Path, name: &str) -> Vec<Meaning<'a>> {
        let (module, child) = (&self.modules[path], [&path[..], &[name.to_owned()]].concat());
        let mut meanings = self.follow_imports(path, name, |_, meanings| meanings);
        if self.modules.contains_key(&child) {
            meanings.push(Meaning::Module(child));
        }
        if module.defined.contains(name) {
            meanings.push(Meaning::Item { file: &module.file });
        }
        if !meanings.is_empty() {
            return meanings;
        }
        self.follow_imports(path, "*", |resolver, globbed| {
            module_among(&globbed).map_or(Vec::new(), |module| resolver.look_up(&module, name))
        })
    }

    /// Resolves each of a module's imports called `name`, and passes the result through `then`.
    fn follow_imports(
        &mut self,
        path: &Path,
        name: &str,
        then: impl Fn(&mut Self, Vec<Meaning<'a>>) -> Vec<Meaning<'a>>,
    ) -> Vec<Meaning<'a>> {
        let mut meanings = Vec::new();
        for import @ (imported_name, target) in &self.modules[path].imported {
            if imported_name == name && !self.pending.contains(&(path.clone(), import)) {
                self.pending.push((path.clone(), import));
                let found = self.resolve(path, target);
                meanings.extend(then(self, found));
                self.pending.pop();
            }
        }
        meanings
    }
}

fn module_among(meanings: &[Meaning<'_>]) -> Option<Path> {
    meanings.iter().find_map(|meaning| match meaning {
        Meaning::Module(path) => Some(path.clone()),
        _ => None,
    })
}
