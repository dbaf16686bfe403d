:- include('line.pl').
horizon(1000).
