# Catalan, as far as its apostrophes need. Model-written.
elisions: d' l' m' n' s' t'
