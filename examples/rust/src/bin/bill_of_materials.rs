//! Prints the indented bill of materials of a STEP file.

use std::error::Error;

use stepwright::StepFile;

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("give a STEP file")?;
    for (level, count, part) in StepFile::open(path)?.assembly().bill() {
        println!("{}{count} × {}", "  ".repeat(level), part.name);
    }
    Ok(())
}
