# Redo what a killed run left unfinished.
rerun-incomplete: true
# The default scheduler solves an integer program for every job, which costs more than it saves.
scheduler: greedy
