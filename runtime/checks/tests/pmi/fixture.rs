//! Small files made of the pieces in `fixtures/`, each with one instance on a line.

use std::collections::BTreeMap;

pub const AP203E2: &str =
    "AP203_CONFIGURATION_CONTROLLED_3D_DESIGN_OF_MECHANICAL_PARTS_AND_ASSEMBLIES_MIM_LF";
pub const AP242: &str = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 4 1 4 }";

#[derive(Clone)]
pub struct Fixture {
    schema: &'static str,
    anchors: String,
    instances: BTreeMap<u64, String>,
}

impl Fixture {
    pub fn block(schema: &'static str) -> Self {
        let empty = Self {
            schema,
            anchors: String::new(),
            instances: BTreeMap::new(),
        };
        empty.with(include_str!("fixtures/block.p21"))
    }

    /// The dimensions, datums and tolerances of the AP203e2/AP214 practice.
    pub fn practice() -> Self {
        Self::block(AP203E2)
            .with(include_str!("fixtures/features.p21"))
            .with(include_str!("fixtures/dimensions.p21"))
            .with(include_str!("fixtures/datums.p21"))
            .with(include_str!("fixtures/tolerances.p21"))
    }

    pub fn common_datum() -> Self {
        Self::practice().with(include_str!("fixtures/common-datum.p21"))
    }

    pub fn callouts() -> Self {
        Self::practice().with(include_str!("fixtures/callouts.p21"))
    }

    /// The callouts, with no item that none of them shows.
    pub fn callouts_alone() -> Self {
        let is_shown = |id: &u64| matches!(id, 0..=1008 | 2000..=2004 | 2020..=2022 | 2060..=2067 | 3000 | 3002 | 3031 | 4000..);
        let mut fixture = Self::callouts();
        fixture.instances.retain(|id, _| is_shown(id));
        fixture
    }

    /// The forms that AP242 adds.
    pub fn ap242() -> Self {
        Self::block(AP242).with(include_str!("fixtures/ap242.p21"))
    }

    /// One tolerance with its annotation, a view, and validation properties.
    pub fn tessellated() -> Self {
        Self::block(AP242).with(include_str!("fixtures/tessellated.p21"))
    }

    /// Hole definitions, a thread and a persistent ID.
    pub fn holes() -> Self {
        Self::block(AP242).with(include_str!("fixtures/holes.p21"))
    }

    pub fn declaring(self, schema: &'static str) -> Self {
        Self { schema, ..self }
    }

    /// Adds a line to an ANCHOR section.
    pub fn anchored(self, anchor: &str) -> Self {
        let anchors = format!("ANCHOR;\n{anchor}\nENDSEC;\n");
        Self { anchors, ..self }
    }

    /// Adds instances, or replaces those with the same numbers.
    pub fn with(mut self, lines: &str) -> Self {
        for line in lines
            .lines()
            .filter_map(|line| line.trim().strip_prefix('#'))
        {
            let (number, record) = line.split_once('=').expect("an instance");
            self.instances
                .insert(number.parse().unwrap(), record.to_owned());
        }
        self
    }

    pub fn without(mut self, instance: u64) -> Self {
        self.instances
            .remove(&instance)
            .expect("the fixture has the instance");
        self
    }

    /// Replaces some text in one instance.
    #[track_caller]
    pub fn edit(mut self, instance: u64, from: &str, to: &str) -> Self {
        let record = self
            .instances
            .get_mut(&instance)
            .expect("the fixture has the instance");
        assert!(record.contains(from), "{record} has no {from}");
        *record = record.replacen(from, to, 1);
        self
    }

    pub fn instances(&self) -> impl Iterator<Item = (u64, &str)> {
        self.instances
            .iter()
            .map(|(number, record)| (*number, &**record))
    }

    pub fn text(&self) -> String {
        let data: Vec<_> = self
            .instances()
            .map(|(number, record)| format!("#{number}={record}"))
            .collect();
        format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('PMI'),'2;1');\n\
             FILE_NAME('block.stp','2026-01-01T00:00:00',(''),(''),'','','');\n\
             FILE_SCHEMA(('{}'));\nENDSEC;\n{}DATA;\n{}\nENDSEC;\nEND-ISO-10303-21;\n",
            self.schema,
            self.anchors,
            data.join("\n")
        )
    }
}
