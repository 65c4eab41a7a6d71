//! From the pixels of a PGM, PNG, BMP, JPEG or TIFF image to cell values.

use std::fmt::Display;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek};

use image::codecs::{bmp::BmpDecoder, jpeg::JpegDecoder, pnm::PnmDecoder, tiff::TiffDecoder};
use image::{ImageDecoder, ImageError, ImageResult, Limits};

use super::count_cells;
use crate::io::text::printable;

/// The most bytes of pixels that are held at once. Most PNG files are read a row at a time.
const MAX_PIXEL_BYTES: usize = 1600 << 20;

/// What pixels mean.
pub(super) struct Palette {
    /// The cell value for each 8-bit grey.
    pub values: [i8; 256],
    /// The cell value for a pixel that is not opaque, unless alpha is ignored.
    pub translucent: Option<i8>,
    /// A grey whose pixels are counted.
    pub watched: Option<u8>,
}

/// An image as cells.
pub(super) struct Cells {
    pub width: usize,
    pub height: usize,
    /// Row by row from the bottom of the image.
    pub values: Vec<i8>,
    /// How many pixels had the palette's watched grey.
    pub watched: usize,
}

/// How a decoder lays out a pixel.
#[derive(Clone, Copy)]
struct Pixel {
    /// Grey or red, green and blue, and then alpha if the count is even.
    channels: usize,
    /// Reads a sample of two bytes; `None` if samples have one.
    wide: Option<fn([u8; 2]) -> u16>,
}

impl Pixel {
    fn bytes(self) -> usize {
        self.channels * if self.wide.is_some() { 2 } else { 1 }
    }

    /// The pixel's 8-bit grey, and whether it is opaque.
    fn read(self, bytes: &[u8]) -> (u8, bool) {
        let sample = |channel: usize| match self.wide {
            Some(read) => u32::from(read([bytes[2 * channel], bytes[2 * channel + 1]])),
            None => u32::from(bytes[channel]) * 257,
        };
        // Rec. 601 luma, as in the image library that `map_server` uses.
        let thousandths = match self.channels {
            1 | 2 => 1000 * sample(0),
            _ => 299 * sample(0) + 587 * sample(1) + 114 * sample(2),
        };
        let opaque = self.channels % 2 == 1 || sample(self.channels - 1) == 0xffff;
        (((thousandths + 128_500) / 257_000) as u8, opaque)
    }
}

impl Cells {
    fn new(width: u32, height: u32) -> Result<Self, String> {
        let (width, height) = (width as usize, height as usize);
        count_cells(width, height)?;
        Ok(Self { width, height, values: Vec::new(), watched: 0 })
    }

    /// Zeroed memory for all pixels. The system backs it only as far as the file fills it.
    fn buffer(&self, pixel: Pixel) -> Result<Vec<u8>, String> {
        match (self.width * self.height).checked_mul(pixel.bytes()) {
            Some(bytes) if bytes <= MAX_PIXEL_BYTES => Ok(vec![0; bytes]),
            _ => Err(format!(
                "its pixels take more than the limit of {} MiB; save it as 8-bit grey",
                MAX_PIXEL_BYTES >> 20
            )),
        }
    }

    /// Appends the cells for some pixels.
    fn extend(&mut self, bytes: &[u8], pixel: Pixel, palette: &Palette) {
        if pixel.bytes() == 1 {
            self.watch(bytes, palette);
            self.values.extend(bytes.iter().map(|&grey| palette.values[usize::from(grey)]));
            return;
        }
        self.values.extend(bytes.chunks_exact(pixel.bytes()).map(|bytes| {
            match (pixel.read(bytes), palette.translucent) {
                ((_, false), Some(value)) => value,
                ((grey, _), _) => {
                    self.watched += usize::from(palette.watched == Some(grey));
                    palette.values[usize::from(grey)]
                }
            }
        }));
    }

    /// Takes all pixels at once. Plain greys become cells in the memory that they are in.
    fn fill(&mut self, bytes: Vec<u8>, pixel: Pixel, palette: &Palette) {
        if pixel.bytes() == 1 {
            self.watch(&bytes, palette);
            self.values = bytes.into_iter().map(|grey| palette.values[usize::from(grey)]).collect();
        } else {
            self.extend(&bytes, pixel, palette);
        }
    }

    fn watch(&mut self, greys: &[u8], palette: &Palette) {
        if let Some(watched) = palette.watched {
            self.watched += greys.iter().map(|&grey| usize::from(grey == watched)).sum::<usize>();
        }
    }

    /// Turns rows from the top, as images have them, into rows from the bottom.
    fn flip(&mut self) {
        let mut rows = self.values.chunks_exact_mut(self.width);
        while let (Some(top), Some(bottom)) = (rows.next(), rows.next_back()) {
            top.swap_with_slice(bottom);
        }
    }
}

/// Reads an image of the kind that its first bytes show, whatever its name.
pub(super) fn read(mut file: impl BufRead + Seek, palette: &Palette) -> Result<Cells, String> {
    let mut cells = match file.fill_buf().map_err(damaged)? {
        [0x89, b'P', b'N', b'G', ..] => read_png(file, palette)?,
        [b'B', b'M', ..] => read_whole(BmpDecoder::new(file), palette)?,
        [0xff, 0xd8, 0xff, ..] => read_jpeg(file, palette)?,
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => read_tiff(file, palette)?,
        [b'P', b'1'..=b'3', ..] => {
            let text = BufReader::new(Uncommented { text: file, in_comment: false });
            read_whole(PnmDecoder::new(text), palette)?
        }
        &[b'P', b'4'..=b'7', line_end, ..] => {
            let cells = read_whole(PnmDecoder::new(&mut file), palette)?;
            // A header ends in one character, so the LF of a CRLF would shift every pixel.
            if line_end == b'\r' && !file.fill_buf().map_err(damaged)?.is_empty() {
                return Err(damaged("it is binary, but was saved with CRLF line ends"));
            }
            cells
        }
        _ => return Err("this is not a PGM, PNG, BMP, JPEG or TIFF image".into()),
    };
    cells.flip();
    Ok(cells)
}

/// Blanks out comments, which the decoder allows only in the header of an ASCII image.
struct Uncommented<R> {
    text: R,
    in_comment: bool,
}

impl<R: Read> Read for Uncommented<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.text.read(buffer)?;
        for byte in &mut buffer[..count] {
            self.in_comment = *byte == b'#' || (self.in_comment && !matches!(byte, b'\n' | b'\r'));
            if self.in_comment {
                *byte = b' ';
            }
        }
        Ok(count)
    }
}

fn read_whole(decoder: ImageResult<impl ImageDecoder>, palette: &Palette) -> Result<Cells, String> {
    let decoder = decoder.map_err(undecoded)?;
    let ((width, height), colour) = (decoder.dimensions(), decoder.color_type());
    let mut cells = Cells::new(width, height)?;
    if colour.bytes_per_pixel() > 2 * colour.channel_count() {
        return Err(unsupported("its samples are floating-point numbers"));
    }
    let wide = colour.bytes_per_pixel() > colour.channel_count();
    let pixel =
        Pixel { channels: colour.channel_count().into(), wide: wide.then_some(u16::from_ne_bytes) };
    let mut bytes = cells.buffer(pixel)?;
    decoder.read_image(&mut bytes).map_err(undecoded)?;
    cells.fill(bytes, pixel, palette);
    Ok(cells)
}

fn read_jpeg(file: impl Read, palette: &Palette) -> Result<Cells, String> {
    const SCAN: [u8; 2] = [0xff, 0xda];
    const END: [u8; 2] = [0xff, 0xd9];
    let mut bytes = Vec::new();
    file.take(MAX_PIXEL_BYTES as u64).read_to_end(&mut bytes).map_err(damaged)?;
    // The decoder would fill in the rest of a file that is cut short.
    if bytes.windows(2).rfind(|&marker| marker == SCAN || marker == END) != Some(&END) {
        return Err(damaged("its last scan has no end"));
    }
    read_whole(JpegDecoder::new(Cursor::new(bytes)), palette)
}

fn read_tiff(file: impl BufRead + Seek, palette: &Palette) -> Result<Cells, String> {
    let decoder = TiffDecoder::new(file).and_then(|mut decoder| {
        // The decoder holds the pixels once more, and by default no more than 256 MiB of them.
        let mut limits = Limits::no_limits();
        limits.max_alloc = Some(2 * MAX_PIXEL_BYTES as u64);
        decoder.set_limits(limits).map(|()| decoder)
    });
    read_whole(decoder, palette)
}

/// Reads a row at a time, so that a large map in colour needs no more memory than its cells.
fn read_png(file: impl BufRead + Seek, palette: &Palette) -> Result<Cells, String> {
    let mut decoder = png::Decoder::new(file);
    decoder.set_transformations(png::Transformations::EXPAND);
    let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
    let mut cells = Cells::new(width, height)?;
    let mut reader = decoder.read_info().map_err(damaged)?;
    let (colour, depth) = reader.output_color_type();
    let wide = depth == png::BitDepth::Sixteen;
    let pixel = Pixel { channels: colour.samples(), wide: wide.then_some(u16::from_be_bytes) };
    if reader.info().interlaced {
        let mut bytes = cells.buffer(pixel)?;
        reader.next_frame(&mut bytes).map_err(damaged)?;
        cells.fill(bytes, pixel, palette);
    } else {
        cells.values.reserve_exact(cells.width * cells.height);
        while let Some(row) = reader.next_row().map_err(damaged)? {
            cells.extend(row.data(), pixel, palette);
        }
    }
    if cells.values.len() != cells.width * cells.height {
        return Err(damaged("its first frame is smaller than its header says"));
    }
    Ok(cells)
}

fn undecoded(error: ImageError) -> String {
    match error {
        ImageError::Unsupported(error) => unsupported(error),
        error => damaged(error),
    }
}

fn unsupported(cause: impl Display) -> String {
    let cause = cause.to_string();
    format!("this kind of image is not read ({}); save it as 8-bit grey", printable(&cause))
}

fn damaged(error: impl Display) -> String {
    format!("the image is truncated or damaged ({})", printable(&error.to_string()))
}
