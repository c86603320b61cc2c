# Ctrl-G replaces the sentence on the command line with its command. Nothing runs until Enter.
# Add to ~/.config/fish/config.fish:  nlsh init fish | source
function __nlsh_translate
    set -l sentence (commandline | string collect)
    test -n "$sentence"; or return 0
    echo
    set -l script (nlsh --dry-run -- $sentence </dev/tty | string collect)
    if test -n "$script"
        # The command is POSIX sh. Anything but plain words, pipes and simple quotations goes to sh.
        if string match -qr -- '^(?:[\w ./:,@%+|-]|\'[^\'\\\\]*\')*$' $script
            commandline --replace -- $script
        else
            commandline --replace -- "sh -c '"(string replace -ar -- '([\\\\\'])' '\\\\$1' $script | string collect)"'"
        end
    end
    commandline --function repaint
end
bind \cg __nlsh_translate
bind --mode insert \cg __nlsh_translate
