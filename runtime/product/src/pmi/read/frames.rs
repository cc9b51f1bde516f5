//! The datum compartments of a feature control frame, in both their forms.

use stepwright_common as step;
use stepwright_model::Instance;
use stepwright_slices::Order;

use super::Reader;
use crate::pmi::model::{Compartment, DatumReference, Modifier};
use crate::pmi::parameters::{enumerations, label};

impl<'m> Reader<'_, 'm> {
    /// `sources` are one `datum_system`, or the `datum_reference`s of the APs before AP242.
    pub(super) fn compartments(
        &self,
        owner: Instance<'m>,
        sources: &[Instance<'m>],
    ) -> Vec<Compartment> {
        let mut compartments = Vec::with_capacity(sources.len());
        for &source in sources {
            if let Some(reference) = source.cast::<step::DatumReference>() {
                compartments.extend(self.numbered_compartment(reference));
            } else if source.is::<step::DatumSystem>() && compartments.is_empty() {
                let constituents = self.referenced(source, "constituents").into_iter();
                compartments.extend(constituents.zip(1..).map(|(instance, precedence)| {
                    Compartment {
                        instance: instance.id(),
                        precedence,
                        datums: self.base_datums(instance),
                        modifiers: self.modifiers(instance),
                    }
                }));
            } else {
                let reason =
                    format_args!("{source} is not its one datum system or a datum reference");
                self.not_understood(owner, reason);
            }
        }
        compartments.order_by_key(|compartment| compartment.precedence);
        compartments
    }

    fn numbered_compartment(&self, reference: step::DatumReference<'m>) -> Option<Compartment> {
        let instance = reference.instance();
        Some(Compartment {
            instance: instance.id(),
            precedence: self.or_list(instance, reference.precedence())?,
            datums: self.single_datums(self.or_list(instance, reference.referenced_datum())?),
            modifiers: self.modifiers(instance),
        })
    }

    fn base_datums(&self, compartment: Instance<'m>) -> Vec<DatumReference> {
        let mut datums = Vec::with_capacity(1);
        for base in self.referenced(compartment, "base") {
            let is_element = base.is::<step::GeneralDatumReference>();
            let bases = if is_element {
                self.referenced(base, "base")
            } else {
                vec![base]
            };
            for inner in bases {
                let Some(datum) = inner.cast::<step::Datum>() else {
                    self.not_understood(compartment, format_args!("{inner} is not a datum"));
                    continue;
                };
                for mut reference in self.single_datums(datum) {
                    if is_element {
                        reference.modifiers = self.modifiers(base);
                    }
                    datums.push(reference);
                }
            }
        }
        if datums.is_empty() {
            self.not_understood(compartment, "it names no datum");
        }
        datums
    }

    /// The datum itself, or the members of a common datum.
    fn single_datums(&self, datum: step::Datum<'m>) -> Vec<DatumReference> {
        let mut datums = self.common_members(datum);
        if datums.is_empty() {
            datums.push(datum);
        }
        (datums.into_iter())
            .map(|datum| DatumReference {
                instance: datum.id(),
                label: label(datum.identification()).to_owned(),
                modifiers: Vec::new(),
            })
            .collect()
    }

    /// In the order of the common datum's own label, where that names them.
    pub(super) fn common_members(&self, datum: step::Datum<'m>) -> Vec<step::Datum<'m>> {
        if !datum.is::<step::CommonDatum>() {
            return Vec::new();
        }
        let members = self.links.members.get(datum.instance()).iter();
        let mut members: Vec<step::Datum> = members.filter_map(Instance::cast).collect();
        members.order_by_key(|member| {
            let mut letters = label(datum.identification()).split('-');
            letters.position(|letter| letter.trim() == label(member.identification()))
        });
        members
    }

    /// The modifiers of a tolerance or a datum reference, in the order in which they are shown.
    pub(super) fn modifiers(&self, owner: Instance<'m>) -> Vec<Modifier> {
        let names = [
            enumerations(owner, "modifier"),
            enumerations(owner, "modifiers"),
        ];
        let mut modifiers: Vec<_> = names
            .iter()
            .flatten()
            .map(|it| Modifier::named(it))
            .collect();
        for valued in self.referenced(owner, "modifiers") {
            let kind = enumerations(valued, "modifier_type").pop();
            match (valued.cast::<step::DatumReferenceModifierWithValue>(), kind) {
                (Some(modifier), Some(kind)) => modifiers.push(Modifier {
                    value: self.quantity(valued, modifier.modifier_value()),
                    ..Modifier::named(&kind)
                }),
                _ => self.not_understood(owner, format_args!("{valued} is not a modifier")),
            }
        }
        modifiers.order_by_key(|modifier| modifier.rank().unwrap_or(usize::MAX));
        modifiers.dedup();
        modifiers
    }
}
