//! Serves the files of one folder, to this machine alone.

use std::fs;
use std::net::Ipv4Addr;
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};

use anyhow::{Result, anyhow};
use tiny_http::{Header, Response, Server};

const TYPES: [(&str, &str); 5] = [
    ("html", "text/html; charset=utf-8"),
    ("css", "text/css"),
    ("js", "text/javascript"),
    ("svg", "image/svg+xml"),
    ("wasm", "application/wasm"),
];

/// Returns the address, and the thread that answers. Port 0 is any that is free.
pub(super) fn start(site: PathBuf, port: u16) -> Result<(String, JoinHandle<()>)> {
    let server = Server::http((Ipv4Addr::LOCALHOST, port))
        .map_err(|error| anyhow!("cannot serve on port {port}: {error}. Pick another with --port."))?;
    let url = format!("http://{}/", server.server_addr());
    let answer = move || {
        for request in server.incoming_requests() {
            let response = file(&site, request.url()).map_or(
                Response::from_data("not found").with_status_code(404),
                |(kind, bytes)| {
                    let headers = [("Content-Type", kind), ("Cache-Control", "no-cache")];
                    let headers = headers.into_iter().flat_map(|(name, value)| Header::from_bytes(name, value));
                    headers.fold(Response::from_data(bytes), Response::with_header)
                },
            );
            // A browser that has gone needs no answer.
            let _ = request.respond(response);
        }
    };
    Ok((url, thread::spawn(answer)))
}

/// The name is looked up among those in the folder, so no address leads out of it.
fn file(site: &Path, url: &str) -> Option<(&'static str, Vec<u8>)> {
    let name = Some(url.split('?').next()?.strip_prefix('/')?).filter(|name| !name.is_empty()).unwrap_or("index.html");
    let path = crate::entries(site).ok()?.into_iter().find(|path| path.file_name().is_some_and(|own| own == name))?;
    let (_, kind) = TYPES.into_iter().find(|(extension, _)| path.extension().is_some_and(|own| own == *extension))?;
    Some((kind, fs::read(path).ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_files_of_the_site_are_served() {
        let folder = tempfile::tempdir().unwrap();
        let (site, outside) = (folder.path().join("site"), folder.path().join("other.js"));
        fs::create_dir(&site).unwrap();
        fs::write(site.join("index.html"), "page").unwrap();
        fs::write(&outside, "private").unwrap();
        assert_eq!(file(&site, "/?x=1"), Some((TYPES[0].1, b"page".to_vec())));
        for url in ["/../other.js", "/missing.js", &format!("/{}", outside.display())] {
            assert_eq!(file(&site, url), None);
        }
    }
}
