//! The shell's work for each keystroke of some sentences, and for Tab after each, beside a small table
//! and beside one of 1 GB. `cargo bench --bench keystrokes`

use nlsh::Typist;
use std::error::Error;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::time::{Duration, Instant};

const SENTENCES: [&str; 6] = [
    "orders.csvのcityがOsakaでpriceが500以上の行をdayの新しい順に並べて",
    "orders.csvのcityごとのpriceの合計を多い順に",
    "orders.csv no price no heikin wo hyouji",
    "show the rows of orders.csv where city is Osaka and price is at least 500",
    "what is the average price per city in orders.csv?",
    "find the files under . that were modified in the last 7 days",
];

fn write_table(bytes: usize) -> io::Result<()> {
    let row = |id: usize| {
        let city = ["Osaka", "Kyoto", "Nara", "Kobe"][id % 4];
        format!("{id},{city},{},2024-01-{:02}\n", id * 37 % 1000, id % 28 + 1)
    };
    let block: String = (0..bytes.min(1 << 20) / 25).map(row).collect();
    let mut file = BufWriter::new(File::create("orders.csv")?);
    writeln!(file, "id,city,price,day")?;
    (0..bytes.div_ceil(block.len())).try_for_each(|_| file.write_all(block.as_bytes()))?;
    file.into_inner()?.sync_all()
}

fn measure<T>(name: &str, work: impl Fn(&str) -> T) {
    let lines = SENTENCES
        .iter()
        .flat_map(|sentence| sentence.char_indices().map(|(byte, last)| &sentence[..byte + last.len_utf8()]));
    let timed = |line| {
        let start = Instant::now();
        std::hint::black_box(work(line));
        (start.elapsed(), line)
    };
    let mut times: Vec<(Duration, &str)> = lines.map(timed).collect();
    times.sort();
    let [median, high, slowest] = [50, 95, 100].map(|percent| times[(times.len() - 1) * percent / 100]);
    println!(
        "{name}: median {:.1?}, 95% {:.1?}, slowest {:.1?} ({})",
        median.0, high.0, slowest.0, slowest.1
    );
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    std::env::set_current_dir(&folder)?;
    for (size, bytes) in [("1 KB", 1 << 10), ("1 GB", 1 << 30)] {
        write_table(bytes)?;
        let typist = Typist::start()?;
        for sentence in SENTENCES {
            let status = typist.feedback(sentence);
            assert!(status.starts_with("$ "), "{sentence}: {status}");
        }
        measure(&format!("{size}, a key"), |line| typist.feedback(line));
        measure(&format!("{size}, Tab"), |line| typist.tab(line));
    }
    Ok(())
}
