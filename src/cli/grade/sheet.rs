//! `simeq grade SHEET.toml PATH`: from the downloaded archive to what is uploaded again.

use std::fs;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::args::{Args, Format};
use super::pool::Pool;
use super::task::{Handed, Task};
use crate::cli::sheet_file::{self, Setting, has_extension};
use crate::cli::{Error, Result, Status, archive, load, output, save};
use crate::course::sheet::{Class, Job, Pace, Results, Worksheet, mark_class};
use crate::course::table::printable;

const UTF8_MARK: &str = "\u{FEFF}";

impl Args {
    pub(super) fn mark_sheet(&self, format: Format) -> Result<Status> {
        let [path] = &self.paths[..] else {
            return Err(Error::bad_input(
                "a sheet takes one PATH: a folder or a zip",
            ));
        };
        let (sheet, settings) = sheet_file::read(&self.reference, &self.settings())?;
        let entries = archive::read(path, &self.own_files(path, &settings)?)?;
        let own_name = real(path)
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let class = Class::of(
            entries,
            &sheet,
            &own_name,
            format == Format::Gradescope,
            archive::submitters,
        )
        .map_err(Error::bad_input)?;
        match (class.students.len(), format) {
            (2.., Format::Gradescope) => {
                return Err(Error::bad_input(
                    "--format gradescope is for one student's files; for an export, use csv or json",
                ));
            }
            (0, Format::Table | Format::Csv | Format::Json) => {
                return Err(Error::bad_input(format!(
                    "there is no student's work in {}",
                    path.display()
                )));
            }
            _ => {}
        }
        let worksheet = self.worksheet.as_deref().map(|path| {
            let read = Worksheet::read(&load::text(path)?, self.column.as_deref(), &sheet, &class);
            read.map_err(|why| {
                Error::bad_input(format!("cannot fill in {}: {why}", path.display()))
            })
        });
        let worksheet = worksheet.transpose()?;
        for stray in &class.strays {
            output::warning(format_args!(
                "{} is no student's, and was not marked",
                printable(stray)
            ));
        }
        let pool = Pool::new(self.allowance, self.jobs)?;
        let run = |jobs: &[Job<'_>], time| {
            let task = |it: usize| Task {
                setting: settings[jobs[it].exercise].clone(),
                handed: Handed::InMemory(jobs[it].work.clone()),
                depth: jobs[it].depth,
            };
            pool.marks(jobs.len(), task, time)
        };
        let pace = Pace {
            run: &run,
            at_once: pool.at_once,
            timeout: self.allowance.time.duration(),
            may_hurry: self.allowance.time.given().is_none(),
            wants_hints: self.feedback.is_some() || format == Format::Gradescope,
        };
        let results = mark_class(&sheet, &class, &pace);
        let text = match format {
            Format::Table => results.table(self.width()),
            Format::Csv => results.csv(),
            Format::Json => results.json(),
            Format::Gradescope => results.gradescope(),
        };
        // One output that fails must not cost the others.
        let written = [
            save::to_file_or_stdout(self.destination.as_deref(), &text),
            self.feedback
                .as_deref()
                .map_or(Ok(()), |path| write_feedback(path, &results)),
            self.worksheet
                .as_deref()
                .zip(worksheet)
                .map_or(Ok(()), |(path, it)| fill_in(path, it, &results)),
        ];
        output::remark(results.summary());
        written
            .into_iter()
            .collect::<Result<()>>()
            .map(|()| Status::Success)
    }

    /// The teacher's own files, which are no student's work even if they lie among it. Refuses an
    /// output that would take the place of an input, or of another output.
    fn own_files(&self, archive: &Path, settings: &[Setting]) -> Result<Vec<PathBuf>> {
        let references = settings
            .iter()
            .filter(|it| !it.reference_path.is_empty())
            .map(|it| Path::new(&it.reference_path));
        let mut taken: Vec<_> = [archive, &self.reference]
            .into_iter()
            .chain(references)
            .map(real)
            .collect();
        let outputs = [
            ("--worksheet", &self.worksheet),
            ("--feedback", &self.feedback),
            ("-o", &self.destination),
        ];
        for (flag, path) in outputs
            .into_iter()
            .filter_map(|(flag, path)| Some((flag, real(path.as_ref()?))))
        {
            let is_deep = path.parent().is_some_and(|it| it != taken[0]);
            let may_be_handed_in = path.starts_with(&taken[0])
                && path.exists()
                && (is_deep || !is_earlier_output(&path));
            if taken.contains(&path) || may_be_handed_in {
                return Err(Error::bad_input(format!(
                    "{flag} would overwrite {}, which the marking may need",
                    path.display()
                )));
            }
            taken.push(path);
        }
        Ok(taken.split_off(1))
    }
}

/// Whether it is a table of marks, or holds nothing but feedback.
fn is_earlier_output(path: &Path) -> bool {
    match fs::read_dir(path) {
        Ok(mut listing) => listing
            .all(|it| it.is_ok_and(|it| !it.path().is_symlink() && is_earlier_output(&it.path()))),
        Err(_) => {
            ["csv", "tsv", "json"]
                .iter()
                .any(|it| has_extension(path, it))
                || path.to_string_lossy().ends_with("feedback.txt")
        }
    }
}

/// One name for a file, which need not exist yet.
fn real(path: &Path) -> PathBuf {
    let in_real_folder = || {
        Some(
            fs::canonicalize(Path::new(".").join(path.parent()?))
                .ok()?
                .join(path.file_name()?),
        )
    };
    fs::canonicalize(path)
        .ok()
        .or_else(in_real_folder)
        .unwrap_or_else(|| path.to_owned())
}

fn write_feedback(path: &Path, results: &Results<'_>) -> Result<()> {
    if has_extension(path, "zip") {
        let pack = || {
            let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
            for (name, text) in results.feedback() {
                archive.start_file(name, SimpleFileOptions::default())?;
                archive.write_all(text.as_bytes())?;
            }
            std::io::Result::Ok(archive.finish()?.into_inner())
        };
        return save::to_file(
            path,
            &pack().map_err(|error| Error::file("write", path, &error))?,
        );
    }
    for (name, text) in results.feedback() {
        let file = path.join(name);
        let folder = file.parent().unwrap_or(path);
        fs::create_dir_all(folder).map_err(|error| Error::file("create", folder, &error))?;
        save::to_file(&file, &text)?;
    }
    Ok(())
}

fn fill_in(path: &Path, worksheet: Worksheet, results: &Results<'_>) -> Result<()> {
    let old = fs::read(path).map_err(|error| Error::file("read", path, &error))?;
    let filled = worksheet.fill(results);
    if filled.replaces_grades {
        let copies = (1..).map(|number| path.with_extension(format!("{number}.bak")));
        let copy = copies
            .into_iter()
            .find(|it| it.symlink_metadata().is_err())
            .unwrap_or_default();
        save::to_file(&copy, &old)?;
        output::note(format_args!(
            "some grades were replaced; the old worksheet is now {}",
            copy.display()
        ));
    }
    filled
        .warnings
        .iter()
        .for_each(|it| output::warning(printable(it)));
    // It is written as UTF-8, which a spreadsheet must be told if it was in another encoding.
    let has_mark = old.starts_with(UTF8_MARK.as_bytes()) || str::from_utf8(&old).is_err();
    save::to_file(
        path,
        &format!("{}{}", if has_mark { UTF8_MARK } else { "" }, filled.text),
    )
}
