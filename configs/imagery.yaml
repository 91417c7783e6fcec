# Penny 2000's cursor, from electrodes at and behind C3 and C4. Many people stay at chance.
subject: s01
profile: s01-imagery.profile  # so that it replaces no other method's
paradigm: switch
layout: letters
decoder: {name: imagery, tasks: hands}  # hands | rest | arithmetic
