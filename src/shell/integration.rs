//! What other shells and `man` need: the key binding, completions and the manual page.

use clap::ValueEnum;
use std::io;

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Shell {
    Bash,
    Zsh,
    Fish,
}

pub fn key_binding(shell: Shell) -> &'static str {
    match shell {
        Shell::Bash => include_str!("init/nlsh.bash"),
        Shell::Zsh => include_str!("init/nlsh.zsh"),
        Shell::Fish => include_str!("init/nlsh.fish"),
    }
}

pub fn completions(shell: Shell, mut program: clap::Command) -> String {
    let generator = match shell {
        Shell::Bash => clap_complete::Shell::Bash,
        Shell::Zsh => clap_complete::Shell::Zsh,
        Shell::Fish => clap_complete::Shell::Fish,
    };
    let mut script = Vec::new();
    clap_complete::generate(generator, &mut program, "nlsh", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// In roff: what clap knows, then the sections that it does not.
pub fn manual(program: clap::Command) -> io::Result<String> {
    let mut page = Vec::new();
    clap_mangen::Man::new(program).render(&mut page)?;
    Ok(String::from_utf8_lossy(&page).into_owned() + include_str!("manual.roff"))
}
