# Ctrl-G replaces the sentence on the command line with its command. Nothing runs until Enter.
# Add to ~/.zshrc:  eval "$(nlsh init zsh)"
__nlsh_translate() {
  local command
  [[ -n $BUFFER ]] || return 0
  zle -I
  command=$(nlsh --dry-run -- "$BUFFER" </dev/tty) || return 0
  # The command is POSIX sh. zsh expands variables by other rules, so one that has any goes to sh.
  setopt localoptions extendedglob
  [[ ${command//\'[^\']#\'/} == *'$'* ]] && command="sh -c ${(qq)command}"
  BUFFER=$command
  CURSOR=${#BUFFER}
}
zle -N __nlsh_translate
bindkey -M emacs '^G' __nlsh_translate
bindkey -M viins '^G' __nlsh_translate
