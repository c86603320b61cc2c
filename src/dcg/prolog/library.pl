% The built-in predicates that are simplest to write in Prolog. A grammar may define its own in
% their place, so they lean only on helpers whose names start with $.

once(Goal) :- call(Goal), !.
ignore(Goal) :- ( call(Goal) -> true ; true ).
not(Goal) :- \+ Goal.
forall(Condition, Action) :- \+ ( Condition, \+ Action ).

member(X, [X|_]).
member(X, [_|Xs]) :- member(X, Xs).
memberchk(X, [Y|Ys]) :- ( X = Y -> true ; memberchk(X, Ys) ).

append(Xs, Ys, Zs) :- '$append'(Xs, Ys, Zs).
'$append'([], Ys, Ys).
'$append'([X|Xs], Ys, [X|Zs]) :- '$append'(Xs, Ys, Zs).

select(X, [X|Xs], Xs).
select(X, [Y|Xs], [Y|Ys]) :- select(X, Xs, Ys).

reverse(Xs, Ys) :- '$reverse'(Xs, [], Ys).
'$reverse'([], Ys, Ys).
'$reverse'([X|Xs], Seen, Ys) :- '$reverse'(Xs, [X|Seen], Ys).

last(Xs, X) :- '$append'(_, [X], Xs).

length(Xs, N) :- '$length'(Xs, 0, N).
'$length'([], N, N).
'$length'([_|Xs], Seen, N) :- ( integer(N) -> Seen < N ; true ), More is Seen + 1, '$length'(Xs, More, N).

nth0(N, Xs, X) :- '$nth'(Xs, 0, N, X).
nth1(N, Xs, X) :- '$nth'(Xs, 1, N, X).
'$nth'([X|_], N, N, X).
'$nth'([_|Xs], At, N, X) :- At \== N, Next is At + 1, '$nth'(Xs, Next, N, X).

sum_list([], 0).
sum_list([X|Xs], Sum) :- sum_list(Xs, Rest), Sum is X + Rest.

maplist(_, []).
maplist(Goal, [X|Xs]) :- call(Goal, X), maplist(Goal, Xs).
maplist(_, [], []).
maplist(Goal, [X|Xs], [Y|Ys]) :- call(Goal, X, Y), maplist(Goal, Xs, Ys).

between(Low, High, X) :- integer(X), !, Low =< X, ( High == inf -> true ; X =< High ).
between(Low, High, X) :- ( High == inf -> true ; Low =< High ), ( X = Low ; Next is Low + 1, between(Next, High, X) ).

succ(X, Y) :- ( var(X) -> Y > 0, X is Y - 1 ; Y is X + 1 ).

functor(Term, Name, Arity) :- nonvar(Term), !, Term =.. [Name|Arguments], '$length'(Arguments, 0, Arity).
functor(Term, Name, Arity) :- Arity >= 0, '$length'(Arguments, 0, Arity), Term =.. [Name|Arguments].
arg(N, Term, Argument) :- Term =.. [_|Arguments], '$nth'(Arguments, 1, N, Argument).

atom_length(Atom, N) :- atom_chars(Atom, Characters), '$length'(Characters, 0, N).
number_codes(Number, Codes) :- nonvar(Number), !, atom_codes(Number, Codes).
number_codes(Number, Codes) :- atom_codes(Atom, Codes), atom_number(Atom, Number).

atom_concat(A, B, Whole) :- nonvar(A), nonvar(B), !, atomic_list_concat([A, B], '', Whole).
atom_concat(A, B, Whole) :- atom_chars(Whole, All), '$append'(As, Bs, All), atom_chars(A, As), atom_chars(B, Bs).
atomic_list_concat(Parts, Whole) :- atomic_list_concat(Parts, '', Whole).

sub_atom(Atom, Before, Length, After, Part) :-
    atom_chars(Atom, All),
    '$append'(Front, Rest, All), '$length'(Front, 0, Before),
    '$append'(Middle, Back, Rest), '$length'(Middle, 0, Length), '$length'(Back, 0, After),
    atom_chars(Part, Middle).
