subject: frozen
layout: letters
decoder: sequential
display: {fullscreen: false}
sound: {click: false, speech: false}
