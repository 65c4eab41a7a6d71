//! The compression of PCD files.

/// `None` unless the data unpacks to just `length` bytes. Memory is taken only as it fills, since
/// the length may be a lie.
pub(super) fn unpack(mut packed: &[u8], length: usize) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    while let Some(&control) = packed.split_off_first() {
        let (mut run, low_bits) = (usize::from(control >> 5), usize::from(control & 31));
        if run == 0 {
            bytes.extend_from_slice(packed.split_off(..=low_bits)?);
        } else {
            if run == 7 {
                run += usize::from(*packed.split_off_first()?);
            }
            let back = (low_bits << 8 | usize::from(*packed.split_off_first()?)) + 1;
            // A run may repeat bytes that it has only just written.
            let first = bytes.len().checked_sub(back)?;
            (first..first + run + 2).for_each(|from| bytes.push(bytes[from]));
        }
        if bytes.len() > length {
            return None;
        }
    }
    (bytes.len() == length).then_some(bytes)
}

#[cfg(test)]
mod tests {
    use super::unpack;

    #[test]
    fn runs_repeat_earlier_bytes_and_never_reach_before_the_first() {
        assert_eq!(unpack(&[1, b'a', b'b', 3 << 5, 1], 7).unwrap(), b"abababa");
        assert_eq!(unpack(&[0, b'a', 7 << 5, 2, 0], 12).unwrap(), [b'a'; 12]);
        assert_eq!(unpack(&[1, b'a', b'b', 3 << 5, 2], 7), None);
        assert_eq!(unpack(&[1, b'a', b'b', 3 << 5, 1], 6), None);
        assert_eq!(unpack(&[2, b'a'], 3), None);
    }
}
