//! `pack MODULE.wasm FOLDER` makes `FOLDER/dist/index.html` from the module and the page's sources in that folder.

use std::{error::Error, fs, path::PathBuf};

use base64::{Engine, engine::general_purpose::STANDARD};

fn main() -> Result<(), Box<dyn Error>> {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [module, folder] = &paths[..] else { return Err("usage: pack MODULE.wasm FOLDER".into()) };
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    let mut bound = bindgen.input_path(module).no_modules(true)?.remove_name_section(true).generate_output()?;
    let deflated = miniz_oxide::deflate::compress_to_vec_zlib(&bound.wasm_mut().emit_wasm(), 9);
    let read = |name: &str| fs::read_to_string(folder.join(name));
    let parts = [
        ("style", read("page.css")?),
        ("worker", format!("{}\n{}", bound.js(), read("worker.js")?)),
        ("page", read("screen.js")? + &read("page.js")?),
        ("module", STANDARD.encode(deflated)),
    ];
    let mut page = read("index.html")?;
    for (name, text) in parts {
        let place = format!("/* {name} */");
        if !page.contains(&place) || text.contains("</script") {
            return Err(format!("the {name} cannot be put into the page").into());
        }
        page = page.replacen(&place, &text, 1);
    }
    let target = folder.join("dist/index.html");
    fs::create_dir_all(folder.join("dist"))?;
    fs::write(&target, &page)?;
    println!("{}: {:.1} MB", target.display(), page.len() as f64 / 1e6);
    Ok(())
}
