:- include('line.pl').
horizon(2000).
