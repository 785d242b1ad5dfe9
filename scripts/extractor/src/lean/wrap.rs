//! Breaks long lines where Lean allows it.

pub const WIDTH: usize = 100;

/// How many brackets deep a line may be broken.
const MAX_DEPTH: i32 = 4;

/// `line`, indented and ended, and on several lines if it is long.
pub fn wrap(indent: usize, line: &str) -> String {
    let words = words(line, 0, WIDTH.saturating_sub(indent + 4));
    let (mut text, mut column) = (String::new(), 0);
    for word in words {
        let length = word.chars().count();
        let gap = if column == 0 {
            " ".repeat(indent)
        } else if column + 1 + length > WIDTH {
            column = 0;
            format!("\n{}", " ".repeat(indent + 4))
        } else {
            " ".to_owned()
        };
        column += gap.trim_start_matches('\n').len() + length;
        text.extend([&gap, word]);
    }
    text + "\n"
}

/// Splits `text` at the spaces within at most `depth` brackets, and at deeper ones where a piece
/// would be wider than `room`. Strings stay whole, and so do braces, whose layout Lean reads.
fn words(text: &str, depth: i32, room: usize) -> Vec<&str> {
    let (mut brackets, mut braces, mut quoted) = (0, 0, false);
    let mut pieces = Vec::new();
    let mut start = 0;
    for (offset, c) in text.char_indices() {
        match c {
            '"' => quoted = !quoted,
            _ if quoted => {}
            '(' | '[' => brackets += 1,
            ')' | ']' => brackets -= 1,
            '{' => braces += 1,
            '}' => braces -= 1,
            ' ' if braces == 0
                && brackets <= depth
                && !matches!(&text[offset..], " do" | " where") =>
            {
                pieces.push(&text[start..offset]);
                start = offset + 1;
            }
            _ => {}
        }
    }
    pieces.push(&text[start..]);
    let split = |piece| {
        let too_wide = str::chars(piece).count() > room && depth < MAX_DEPTH;
        if too_wide { words(piece, depth + 1, room) } else { vec![piece] }
    };
    pieces.into_iter().flat_map(split).collect()
}
