//! What a file holds, and how that differs from what another does.

use stepwright_checks::compare::{self, CompareOptions, Comparison};
use stepwright_product::info::{self, Info};
use stepwright_product::snapshot;

use crate::{Error, ErrorKind, Options, StepFile, threads};

impl StepFile {
    /// Its sender, its units and its parts with their materials, masses, colours and attributes,
    /// as `stepwright info` gives them.
    ///
    /// ```no_run
    /// for part in stepwright_verdict::StepFile::open("gearbox.stp")?.info().parts {
    ///     println!("{} x {}: {:?} kg", part.quantity, part.name, part.mass);
    /// }
    /// # Ok::<(), stepwright_verdict::Error>(())
    /// ```
    pub fn info(&self) -> Info {
        self.info_with(&Options::default())
    }

    /// As [`info`](Self::info), with other limits on assemblies and referenced files.
    pub fn info_with(&self, options: &Options) -> Info {
        self.with_context(options, info::read)
    }

    /// What changed from this file to a newer one, as `stepwright compare` gives it.
    ///
    /// ```no_run
    /// use stepwright_verdict::StepFile;
    ///
    /// let comparison = StepFile::open("old.stp")?.compare(&StepFile::open("new.stp")?);
    /// for difference in &comparison.differences {
    ///     println!("{difference}");
    /// }
    /// # Ok::<(), stepwright_verdict::Error>(())
    /// ```
    pub fn compare(&self, new: &Self) -> Comparison {
        compared([self, new], &CompareOptions::default(), &Options::default())
    }

    /// As [`compare`](Self::compare), on other terms. `options` has the limits on assemblies and
    /// referenced files. It fails if a threshold is negative or not a number.
    pub fn compare_with(
        &self,
        new: &Self,
        terms: &CompareOptions,
        options: &Options,
    ) -> Result<Comparison, Error> {
        let invalid = |why| Error::new(ErrorKind::Settings, None, anyhow::Error::msg(why));
        terms.validate().map_err(invalid)?;
        Ok(compared([self, new], terms, options))
    }
}

fn compared([old, new]: [&StepFile; 2], terms: &CompareOptions, options: &Options) -> Comparison {
    let take = |file: &StepFile| file.with_context(options, snapshot::take);
    threads::run(|| {
        let (old, new) = rayon::join(|| take(old), || take(new));
        compare::compare(&old, &new, terms)
    })
}
