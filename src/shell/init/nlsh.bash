# shellcheck shell=bash
# Ctrl-G replaces the sentence on the command line with its command. Nothing runs until Enter.
# Add to ~/.bashrc:  eval "$(nlsh init bash)"
__nlsh_translate() {
  local command
  [[ -n $READLINE_LINE ]] || return 0
  command=$(nlsh --dry-run -- "$READLINE_LINE" </dev/tty) || return 0
  READLINE_LINE=$command
  READLINE_POINT=${#command}
}
bind -m emacs -x '"\C-g": __nlsh_translate'
bind -m vi-insert -x '"\C-g": __nlsh_translate'
