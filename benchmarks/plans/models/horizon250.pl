:- include('line.pl').
horizon(250).
