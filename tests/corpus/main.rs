//! The shape stage on real files: sound ones pass, and the same ones fail once they are damaged.

mod damage;
mod edits;
mod wild;
