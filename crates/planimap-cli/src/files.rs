//! Reading inputs, and writing an output whole or not at all.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use planimap_formats::geojson::Layer;
use planimap_formats::svg::{self, Document, Shape};
use planimap_formats::{Error, Position, Warning};

use crate::arguments::Options;
use crate::failure::Failure;
use crate::format::Format;

const STANDARD_INPUT: &str = "<stdin>";

/// An input file.
pub(crate) struct File {
    pub(crate) path: PathBuf,
    pub(crate) content: Content,
}

pub(crate) enum Content {
    Drawing(Document),
    Layer(Layer),
}

impl File {
    /// The place of something in it, and its id if it has one.
    pub(crate) fn name(&self, position: Option<Position>, id: Option<&str>) -> String {
        let position = position.map(|position| format!(":{position}")).unwrap_or_default();
        let id = id.map(|id| format!(" (#{})", id.escape_debug())).unwrap_or_default();
        format!("{}{position}{id}", self.path.display())
    }

    pub(crate) fn name_of(&self, shape: &Shape) -> String {
        self.name(Some(shape.position()), shape.id())
    }
}

pub(crate) fn read_all(paths: &[PathBuf], options: &Options) -> Result<Vec<File>, Failure> {
    let files: Vec<File> = paths.iter().map(|path| read(path, options)).collect::<Result<_, _>>()?;
    for other in files.iter().skip(1) {
        let what = match (&files[0].content, &other.content) {
            (Content::Layer(a), Content::Layer(b)) if !a.has_system_of(b) => "coordinate systems",
            (Content::Drawing(a), Content::Drawing(b)) => match a.pixels_per_unit().zip(b.pixels_per_unit()) {
                Some((a, b)) if (a / b - 1.0).abs() > 1e-3 => "sizes of user unit",
                _ => continue,
            },
            _ => continue,
        };
        let (a, b) = (files[0].path.display(), other.path.display());
        crate::warn(format_args!("{a} and {b} have different {what}, and their coordinates are taken as they are"));
    }
    Ok(files)
}

pub(crate) fn read(path: &Path, options: &Options) -> Result<File, Failure> {
    let format = Format::of(path).filter(|&format| format != Format::Ufo);
    let format = format.ok_or_else(|| Failure::WrongFormat(path.into(), ".svg, .svgz and .geojson"))?;
    let (bytes, path) =
        (bytes(path, options)?, if format == Format::Standard { Path::new(STANDARD_INPUT) } else { path });
    // Byte-order marks and the zeros of UTF-16 are no printable ASCII, and a compressed drawing begins with 0x1f.
    let is_json =
        || bytes.iter().find(|&&byte| byte.is_ascii_graphic() || byte == 0x1f).is_some_and(|byte| b"{[".contains(byte));
    let content = if matches!(format, Format::Svg | Format::Svgz) || (format == Format::Standard && !is_json()) {
        Document::parse_within(&bytes, &options.limits())
            .inspect(|one| warn(one.warnings(), path))
            .map(Content::Drawing)
    } else {
        let layer = Layer::parse_within(&bytes, &options.limits()).inspect(|one| warn(one.warnings(), path));
        layer.map(|layer| Content::Layer(layer.in_file(path)))
    };
    Ok(File { path: path.into(), content: content.map_err(|error| error.in_file(path))? })
}

pub(crate) fn warn(warnings: &[Warning], path: &Path) {
    warnings.iter().for_each(|warning| crate::warn(warning.clone().in_file(path)));
}

pub(crate) fn bytes(path: &Path, options: &Options) -> Result<Vec<u8>, Error> {
    if Format::of(path) == Some(Format::Standard) {
        planimap_formats::read_all(io::stdin().lock(), &options.limits()).map_err(|error| error.in_file(STANDARD_INPUT))
    } else {
        planimap_formats::read_file(path, &options.limits())
    }
}

pub(crate) fn write(text: &str, options: &Options) -> Result<(), Failure> {
    let Some(path) = &options.output else { return Ok(()) };
    let written = match options.format() {
        Some(Format::Standard) => print(text.as_bytes()),
        Some(Format::Svgz) => svg::compress(text).and_then(|bytes| planimap_formats::write_atomically(path, bytes)),
        _ => planimap_formats::write_atomically(path, text),
    };
    written.map_err(|error| Failure::Write(path.clone(), error))
}

pub(crate) fn write_layer(layer: &Layer, options: &Options) -> Result<(), Failure> {
    write(
        &if options.format() == Some(Format::GeoJsonLines) { layer.to_json_lines() } else { layer.to_json() },
        options,
    )
}

pub(crate) fn print(bytes: &[u8]) -> io::Result<()> {
    match io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()) {
        // The reader has all that it wants.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}
