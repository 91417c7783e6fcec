subject: Zoe
layout: letters
decoder: sequential
language_model: none
recordings: .
