% The peer of dcg.sh. It only recognises sentences, which is less work than counting their parses.

% Prints the grammar with every category tabled. This step is not timed.
write_tabled(File) :-
    read_file_to_terms(File, Terms, []),
    findall(Name//Arity, (member((Head --> _), Terms), functor(Head, Name, Arity)), Heads),
    Heads = [StartName//StartArity | _],
    functor(Start, StartName, StartArity),
    sort(Heads, Categories),
    portray_clause((:- module(grammar, [start/1]))),
    portray_clause(start(Start)),
    portray_clause((:- style_check(-discontiguous))),
    forall(member(Category, Categories), portray_clause((:- table Category))),
    forall(member(Term, Terms), portray_clause(Term)).

% Prints yes or no for each line of standard input. A category with no rules fails.
recognise :-
    set_prolog_flag(grammar:unknown, fail),
    prompt(_, ''),
    recognise_lines.

recognise_lines :-
    read_line_to_string(user_input, Line),
    (   Line == end_of_file
    ->  true
    ;   split_string(Line, " ", " ", Strings),
        maplist(atom_string, Words, Strings),
        start(Start),
        ( phrase(grammar:Start, Words) -> writeln(yes) ; writeln(no) ),
        abolish_all_tables,
        recognise_lines
    ).
