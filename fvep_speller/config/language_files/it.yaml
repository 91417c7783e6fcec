# Italian, as far as its apostrophes need. Model-written.
elisions: c' d' l' m' s' t' un'
