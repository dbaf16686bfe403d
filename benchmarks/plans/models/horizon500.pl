:- include('line.pl').
horizon(500).
