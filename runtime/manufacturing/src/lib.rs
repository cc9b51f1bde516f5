//! Recognises machining features and exports parts as AP224.
