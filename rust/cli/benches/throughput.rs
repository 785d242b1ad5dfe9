//! Times the command on 1 GiB, beside the library on as many bytes, and bare reading and writing.
//!
//! `cargo bench -p qedcrypt-cli` runs it, with its files in the temporary folder.

use std::fs::{self, File};
use std::hint::black_box;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use qedcrypt::aes_gcm::Aes256Gcm;
use qedcrypt::{sha2::Sha256, sha3::Shake256};

const PIECE_LEN: usize = 128 << 10;
const PIECES: usize = (1 << 30) / PIECE_LEN;
const ROUNDS: usize = 5;

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

fn qedcrypt(folder: &Path, arguments: &str) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_qedcrypt"));
    command.args(arguments.split(' ')).current_dir(folder).stdout(Stdio::null());
    assert!(command.status().expect("the command starts").success());
}

fn copy(from: &Path, to: &mut dyn Write) -> io::Result<()> {
    let (mut input, mut piece) = (File::open(from)?, vec![0; PIECE_LEN]);
    (0..PIECES).try_for_each(|_| input.read_exact(&mut piece).and_then(|()| to.write_all(&piece)))
}

fn main() -> io::Result<()> {
    let temporary = tempfile::tempdir()?;
    let folder = temporary.path();
    let (input, output) = (folder.join("input"), folder.join("output"));
    let mut file = File::create(&input)?;
    io::copy(&mut io::repeat(7).take(1 << 30), &mut file)?;
    file.sync_all()?;
    qedcrypt(folder, "keygen x-wing -o recipient");
    qedcrypt(folder, "keygen ml-dsa-65 -o signer");

    let (mut sha256, mut shake, aes) = (Sha256::new(), Shake256::new(), Aes256Gcm::new(&[1; 32]));
    type Library<'a> = &'a mut dyn FnMut(&mut [u8]);
    let rows: [(&str, Library<'_>); 3] = [
        ("hash input", &mut |piece| sha256.update(piece)),
        ("sign -k signer input", &mut |piece| shake.update(piece)),
        ("seal -k recipient --aead aes-256-gcm input -o output", &mut |piece| {
            black_box(aes.seal_detached(&[0; 12], b"", piece).is_ok());
        }),
    ];
    println!("command\tseconds\tlibrary\tfiles\tratio");
    for (arguments, library) in rows {
        let (mut best, mut piece) = ([f64::INFINITY; 3], vec![7; PIECE_LEN]);
        for _ in 0..ROUNDS {
            let whole = seconds(|| qedcrypt(folder, arguments));
            let writes = fs::remove_file(&output).is_ok();
            let computing = seconds(|| (0..PIECES).for_each(|_| library(black_box(&mut piece))));
            let mut to: Box<dyn Write> =
                if writes { Box::new(File::create(&output)?) } else { Box::new(io::sink()) };
            let files = seconds(|| copy(&input, &mut to).expect("the copy succeeds"));
            if writes {
                fs::remove_file(&output)?;
            }
            best = [best[0].min(whole), best[1].min(computing), best[2].min(files)];
        }
        let ([whole, computing, files], name) = (best, &arguments[..4]);
        println!(
            "{name}\t{whole:.3}\t{computing:.3}\t{files:.3}\t{:.2}",
            (computing + files) / whole
        );
    }
    Ok(())
}
