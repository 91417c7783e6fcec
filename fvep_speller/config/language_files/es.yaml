# Spanish. Model-written, translations included, and not checked by a native speaker.
# keyboard/prediction/language.py explains the keys.
name: Español
voice: es_ES-davefx-medium
letters: á é ñ í ó ú ü
marks: ¿ ¡
phrases: |
  sí
  no
  Tengo dolor
  Aspiración, por favor
  Gírame, por favor
  No respiro bien
  Tengo sed
  Necesito ir al baño
  Tengo calor
  Tengo frío
  Me pica
  Límpiame los ojos
  Necesito descansar
  Espera, por favor
  Gracias
  Te quiero
urgent: |
  Aspiración, por favor
  No respiro bien
texts:
  "space": "espacio"
  "full stop": "punto"
  "comma": "coma"
  "erase": "borrar"
  "erase word": "borrar palabra"
  "undo": "deshacer"
  "enter": "decir"
  "HELP": "SOS"
  "alarm": "alarma"
  "sleep": "reposo"
  "wake": "despertar"
  "yes": "sí"
  "phrases": "frases"
  "shift": "mayúscula"
  "stop voice": "callar"
  "more": "más"
  "save as phrase": "guardar frase"
  "private line": "línea privada"
  "forget word": "olvidar palabra"
  "my phrases": "mis frases"
  "say again": "repetir"
  "comfort": "comodidad"
  "remove one": "quitar una"
  "longer dwell": "mirada más larga"
  "shorter dwell": "mirada más corta"
  "brighter": "más brillo"
  "dimmer": "menos brillo"
  "louder": "más volumen"
  "softer": "menos volumen"
  "reset": "restablecer"
  "end alarm": "parar alarma"
  "Saved: {}": "Guardada: {}"
  "Removed: {}": "Quitada: {}"
  "Forgotten: {}": "Olvidada: {}"
  "First write the phrase": "Escriba primero la frase"
  "First write the word that is to be forgotten":
    "Escriba primero la palabra que hay que olvidar"
  "There is no room: first remove a phrase": "No hay sitio: quite primero una frase"
  "Look at the phrase that is to be removed": "Mire la frase que quiere quitar"
  "Private line: it is neither learned nor saved": "Línea privada: no se aprende ni se guarda"
  "Capitals are locked": "Mayúsculas fijas"
  "Dwell {}  ·  Brightness {}  ·  Volume {}": "Mirada {}  ·  Brillo {}  ·  Volumen {}"
  "Asleep. Look at the wake key to go on": "En reposo. Mire «despertar» para seguir"
  "Look at {} ({} of {})": "Mire {} ({} de {})"
  "Look at the dot ({} of {})": "Mire el punto ({} de {})"
  "Rest: look at these words ({} of {})": "Descanso: mire estas palabras ({} de {})"
  "Break ({} of {})": "Pausa ({} de {})"
  "Rest your eyes. It goes on in {} s.": "Descanse la vista. Seguimos en {} s."
  "Working out the result": "Calculando el resultado"
  "Thank you. You can rest your eyes.": "Gracias. Puede descansar la vista."
  "Look at the cross; jump to the dot that lights ({} of {})":
    "Mire la cruz y salte al punto que se encienda ({} de {})"
  "Look at the cross; jump to the side of the tone ({} of {})":
    "Mire la cruz y salte al lado del tono ({} de {})"
  "Keep your eyes on the cross ({} of {})": "Mantenga la vista en la cruz ({} de {})"
  "Just watch the cross ({} of {})": "Solo mire la cruz ({} de {})"
  "← Lower your response ({} of {})": "← Baje su respuesta ({} de {})"
  "Raise your response → ({} of {})": "Suba su respuesta → ({} de {})"
  "← Imagine squeezing your left hand ({} of {})":
    "← Imagine que aprieta la mano izquierda ({} de {})"
  "Imagine squeezing your right hand → ({} of {})":
    "Imagine que aprieta la mano derecha → ({} de {})"
  "← Imagine opening and closing your hand ({} of {})":
    "← Imagine que abre y cierra la mano ({} de {})"
  "Count down from 900 in sevens → ({} of {})": "Reste de siete en siete desde 900 → ({} de {})"
  "Rest → ({} of {})": "Descanse → ({} de {})"
  "Rest ({} of {})": "Descanse ({} de {})"
  "← this row      next row →": "← esta fila      fila siguiente →"
  "← back to the rows      first key →": "← volver a las filas      primera tecla →"
  "← type it      next key →": "← escribirla      tecla siguiente →"
  "Warning: flashing light": "Aviso: luz intermitente"
  "Flickering light can cause a seizure in people with photosensitive epilepsy, even in someone who has never had one. Stop at once at any dizziness, twitching, nausea or altered vision.":
    "La luz intermitente puede provocar una crisis en personas con epilepsia fotosensible, incluso en quien nunca ha tenido una. Pare de inmediato ante mareo, espasmos, náuseas o alteraciones de la vista."
  "Space starts.  Esc stops the flicker.  Q quits.":
    "Espacio empieza.  Esc detiene el parpadeo.  Q sale."
  "Starting now.  Esc stops the flicker.": "Empezamos.  Esc detiene el parpadeo."
  "Standby": "En espera"
  "The person cannot type or call for help.": "La persona no puede escribir ni pedir ayuda."
  "Paused": "En pausa"
  "Space goes on.  Q quits.": "Espacio continúa.  Q sale."
  "Getting ready": "Preparando"
  "Waiting for the EEG.": "Esperando el EEG."
  "Waiting for the signal": "Esperando la señal"
  "Please wait": "Espere, por favor"
  "The amplifier '{}' has stopped sending. The text is kept, and typing goes on by itself when it is back.":
    "El amplificador «{}» ha dejado de enviar. El texto se conserva, y se seguirá solo cuando vuelva."
  "The program was held up, and goes on. Your text is kept.":
    "El programa se detuvo un momento y continúa. Su texto se conserva."
  "The alarm calls a carer in {} s.": "La alarma avisará en {} s."
  "The alarm calls a carer in {} min.": "La alarma avisará en {} min."
  "S is standby, which puts the alarm off.": "S deja en espera y aplaza la alarma."
  "For how long? S steps through the times.": "¿Cuánto tiempo? S cambia la duración."
  "To select the key that you are looking at, look away and back":
    "Para elegir la tecla que mira, aparte la vista y vuelva"
  "The EEG has become poor.": "El EEG ha empeorado."
  "C cancels the calibration.": "C cancela la calibración."
  "check": "comprobar"
  "other…": "otra…"
  "small keys": "teclas pequeñas"
  "large keys": "teclas grandes"
  "yes / no": "sí / no"
  "to": "a"
  "Look at the marked dot, or as near to it as you can ({} of {})":
    "Mire el punto marcado, o lo más cerca que pueda ({} de {})"
  "Many looks have led to no key.": "Muchas miradas no han llevado a ninguna tecla."
  "Good response. {} targets suit these eyes.":
    "Buena respuesta. {} campos van bien a estos ojos."
  "Weak response. {} targets suit these eyes.":
    "Respuesta débil. {} campos van bien a estos ojos."
  "A short check": "Una breve comprobación"
  "A check was asked for.": "Se ha pedido una comprobación."
  "You seem to be looking at a key, but it cannot be told which.":
    "Parece que mira una tecla, pero no se distingue cuál."
  "Many keys seem to be wrong.": "Parece que muchas teclas salen mal."
  "This kind of flicker needs a check at each start.":
    "Este tipo de parpadeo necesita una comprobación en cada inicio."
  "Please look at each key that is marked. Your text is kept.":
    "Mire cada tecla marcada, por favor. Su texto se conserva."
  "Checked": "Comprobado"
  "Thank you. You can go on writing.": "Gracias. Puede seguir escribiendo."
  "The check failed": "La comprobación ha fallado"
  "A carer is being called. The check is tried again in a minute, or with Space.":
    "Se está llamando a un cuidador. La comprobación se repite en un minuto, o con Espacio."
  "C cancels the check.": "C cancela la comprobación."
  "A takes the other amplifier.": "A toma el otro amplificador."
  "HELP CALLED   ·   Carer: press Space to clear":
    "PIDE AYUDA   ·   Quien cuida: pulse Espacio para quitarla"
  "ALARM   ·   Carer: press Space to clear":
    "ALARMA   ·   Quien cuida: pulse Espacio para quitarla"
  "ALARM   ·   Carer: press Space to clear   ·   All well? Look at “end alarm”":
    "ALARMA   ·   Quien cuida: pulse Espacio para quitarla   ·   ¿Todo bien? Mire «parar alarma»"
  "Enter key": "Intro"
  "{} starts.  Esc stops the flicker.  Q quits.": "{} empieza.  Esc detiene el parpadeo.  Q sale."
  "{} goes on.  Q quits.": "{} continúa.  Q sale."
  "{} tries again.  Q quits.": "{} lo intenta de nuevo.  Q sale."
  "A carer is being called. The check is tried again in a minute, or with {}.":
    "Se está llamando a un cuidador. La comprobación se repite en un minuto, o con {}."
  "HELP CALLED   ·   Carer: press {} to clear":
    "PIDE AYUDA   ·   Quien cuida: pulse {} para quitarla"
  "ALARM   ·   Carer: press {} to clear": "ALARMA   ·   Quien cuida: pulse {} para quitarla"
  "ALARM   ·   Carer: press {} to clear   ·   All well? Look at “end alarm”":
    "ALARMA   ·   Quien cuida: pulse {} para quitarla   ·   ¿Todo bien? Mire «parar alarma»"
  "Nothing was typed. Look at a key until its bar shows, then press":
    "No se escribió nada. Mire una tecla hasta que salga su barra y pulse"
  "Press again for: {}": "Pulse otra vez para: {}"
  "Asleep. Choose the wake key to go on": "En reposo. Elija «despertar» para seguir"
  "Choose the phrase that is to be removed": "Elija la frase que quiere quitar"
  "Step {} s  ·  Volume {}": "Paso {} s  ·  Volumen {}"
  "The switch cannot be heard: start the speller anew.":
    "No se detecta el pulsador: reinicie el programa."
  "The switch cannot be heard: click on the keyboard.":
    "No se detecta el pulsador: haga clic en el teclado."
  "The switch is held down: let go of it, or move it.":
    "El pulsador sigue pulsado: suéltelo o cámbielo de sitio."
  "Calibrated": "Calibrado"
  "Calibration failed": "La calibración ha fallado"
  "It goes on in a moment.  Esc pauses.": "Seguimos enseguida.  Esc hace una pausa."
  "Space tries again.  Q quits.": "Espacio lo intenta de nuevo.  Q sale."
  "Copy finished": "Copia terminada"
  "Finished": "Terminado"
  "Thank you.": "Gracias."
  "clear line": "borrar la línea"
  "change a word": "cambiar una palabra"
  "documents": "documentos"
  "pain": "dolor"
  "move me": "postura"
  "talk / write": "hablar / escribir"
  "room": "habitación"
  "computer": "ordenador"
  "earlier": "anterior"
  "later": "siguiente"
  "delete one": "borrar una"
  "insert before": "insertar antes"
  "read aloud": "leer en voz alta"
  "new document": "nuevo documento"
  "new paragraph": "nuevo párrafo"
  "changed": "cambiado"
  "cancel": "cancelar"
  "page up": "página arriba"
  "page down": "página abajo"
  "copy": "copiar"
  "paste": "pegar"
  "Tab back": "Tab atrás"
  "Return": "Intro"
  "select all": "seleccionar todo"
  "next window": "otra ventana"
  "A document is always saved": "Un documento siempre se guarda"
  "A document: it is saved, and is not spoken": "Un documento: se guarda y no se dice"
  "Look at the word that is to be replaced": "Mire la palabra que quiere cambiar"
  "Look at the word that is to be deleted": "Mire la palabra que quiere borrar"
  "Look at the word before which you want to write":
    "Mire la palabra antes de la que quiere escribir"
  "Write what belongs here, and then select ↵": "Escriba lo que va aquí y luego elija ↵"
  "{}? Confirm it with ✓, or cancel": "¿{}? Confirme con ✓, o cancele"
  "waiting": "esperando"
  "it did not work": "no ha funcionado"
  "done": "hecho"
  "still running": "sigue en marcha"
  "sent, but nothing has changed": "enviado, pero nada ha cambiado"
  "on": "encendido"
  "off": "apagado"
  "open": "abierto"
  "opening": "abriéndose"
  "closed": "cerrado"
  "closing": "cerrándose"
  "locked": "cerrado con llave"
  "unlocked": "sin llave"
  "My {} hurts": "Me duele {}"
  ", {} out of 10": ", {} de 10"
  "no number": "sin número"
  "head": "la cabeza"
  "mouth": "la boca"
  "throat": "la garganta"
  "neck": "el cuello"
  "chest": "el pecho"
  "belly": "la barriga"
  "back": "la espalda"
  "bottom": "el trasero"
  "left shoulder": "el hombro izquierdo"
  "left arm": "el brazo izquierdo"
  "left hand": "la mano izquierda"
  "left hip": "la cadera izquierda"
  "left leg": "la pierna izquierda"
  "left foot": "el pie izquierdo"
  "left eye": "el ojo izquierdo"
  "left ear": "el oído izquierdo"
  "right shoulder": "el hombro derecho"
  "right arm": "el brazo derecho"
  "right hand": "la mano derecha"
  "right hip": "la cadera derecha"
  "right leg": "la pierna derecha"
  "right foot": "el pie derecho"
  "right eye": "el ojo derecho"
  "right ear": "el oído derecho"
  "Turn me to the left": "Gíreme a la izquierda"
  "Turn me to the right": "Gíreme a la derecha"
  "Raise my head": "Súbame la cabeza"
  "Lower my head": "Bájeme la cabeza"
  "Sit me up": "Siénteme"
  "Lay me flat": "Acuésteme"
  "Move my left arm": "Muévame el brazo izquierdo"
  "Move my right arm": "Muévame el brazo derecho"
  "Move my left leg": "Muévame la pierna izquierda"
  "Move my right leg": "Muévame la pierna derecha"
  "Straighten my pillow": "Colóqueme la almohada"
  "Pull me up the bed": "Súbame en la cama"
  "A little more": "Un poco más"
  "Not so far": "No tanto"
  "Stop": "Pare"
  "That is good": "Así está bien"
care: >
  aspirar aspírame dolor duele flemas ahogo saliva mocos postura gírame súbeme bájame colócame
  incorporarme almohada cojín cabecera cuña orinar pis caca pañal calambre calambres pica ráscame
  sed respirador mascarilla cánula traqueostomía aspirador secreciones toser tos tragar atraganto
  oxígeno ventilación nebulizador grúa arnés acostarme tápame destápame estirar doblar límpiame
  colirio gotas calmante analgésico pastillas medicación sonda gastrostomía PEG jeringa espesante
  batido orina estreñimiento diarrea gases empapador náuseas vomitar mareo fiebre escalofríos llaga
  escara úlcera rozadura espasticidad espasmos rigidez hormigueo hinchado picor escuece acidez
  insomnio ansiedad nuca talón coxis cadera tobillo codo ducharme aseo afeitar esponja enjuagar
  vaselina pomada masaje manta sábana colchón antiescaras reposacabezas reposapiés respaldo collarín
  férula timbre tubuladura humidificador saturación pulsioxímetro tensión gasa apósito parche
  laxante enema supositorio morfina riluzol baclofeno lorazepam paracetamol antibiótico enfermera
  cuidadora cuidador fisioterapeuta logopeda neurólogo neumólogo paliativos ambulancia comunicador
  electrodos ELA
# Slurs and obscenities, which are offered only to a person who has written them.
unoffered: >
  negrata negratas negraco negracos negraca negracas nigger nigga sudaca sudacas panchito panchitos
  panchita panchitas machupichu machupichus moraco moracos moraca moracas moromierda moromierdas
  gitanaco gitanacos gitanaca gitanada gitanadas judiada judiadas judiazo indiada chinorri chinorris
  gabacho gabachos gabacha gabachas franchute franchutes charnego charnegos charnega charnegas
  maketo maketos maqueto maquetos catalufo catalufos veneco venecos veneca venecas frijolero
  frijoleros maricón maricon maricones maricona mariconas marica maricas mariconazo mariconazos
  mariconada mariconadas bujarra bujarras bujarrón bujarrones sarasa sarasas julandrón joto jotos
  trolo trolos mariposón soplanucas muerdealmohadas bollera bolleras tortillera tortilleras
  marimacho marimachos machorra machorras travelo travelos subnormal subnormales mongólico mongólica
  mongólicos mongólicas mongolo mongolos retrasadito retrasadita tullido tullida tullidos tullidas
  feminazi feminazis puta putas puto putos putita putitas putito putitos putón putones putona
  putilla putillas putada putadas hijoputa hijoputas hijaputa hijaputas hijueputa hijueputas
  hijodeputa joputa hdp zorra zorras zorrón zorrona ramera rameras furcia furcias golfa golfas
  guarra guarras calientapollas coño coños chocho chochos chumino polla pollas pollón verga vergas
  cipote cipotes pija pijas cojón cojones ojete ojetes follar follo follas folla follamos follan
  follando follado follada folladas folló follarte follarme follarla follarlo fóllame mamada mamadas
  chupapollas comepollas soplapollas mamaguevo mamahuevo mamahuevos pajero pajeros pajillero
  pajilleros encular joder jódete jodete jodan jodido jodida jodidos jodidas cabrón cabron cabrones
  cabrona cabronas cabronazo gilipollas mamón mamones mamona malparido malparida malparidos
  malparidas malnacido malnacida comemierda comemierdas chingar chinga chingas chingue chinguen
  chingado chingada chingados chingadas chingadera pendejo pendeja pendejos pendejas culero culera
  culeros culeras culiao culiado culiada conchudo conchuda conchetumadre conchatumadre fuck fucking
talk: |
  ¿Me puedes poner de lado?
  No estoy bien en esta postura.
  Súbeme un poco la cabecera.
  Quiero sentarme en la silla.
  Llévame a la cama, por favor.
  Se me cae la cabeza hacia delante.
  Ponme una almohada entre las piernas.
  Me estoy resbalando.
  Se me ha dormido el brazo.
  ¿Puede moverme un poco hacia la derecha?
  Gírame hacia el lado izquierdo.
  Estírame los dedos de la mano.
  La sábana tiene una arruga.
  Prefiero estar boca arriba.
  Así estoy muy cómoda.
  No estoy cómodo, colócame otra vez.
  Baja un poco el respaldo.
  Dóblame las rodillas despacio.
  Necesito que me aspires.
  Aspíreme la boca, por favor.
  Tengo muchas flemas.
  Me falta el aire.
  No puedo respirar bien.
  ¡Me ahogo, ayúdame!
  Se escapa aire por la mascarilla.
  Hay agua en el tubo.
  Ponme la máquina de la tos.
  Límpiame la saliva, por favor.
  Me molesta la cánula.
  Ya respiro mucho mejor.
  Me duele mucho la espalda.
  Me duelen las piernas.
  Tengo dolor de cabeza desde anoche.
  Me ha dado un calambre.
  Cuidado, me haces daño.
  El dolor va a más.
  Ya no me duele nada.
  ¿Me das un masaje en el cuello?
  Me pica la nariz.
  Ráscame detrás de la oreja.
  Tengo los ojos muy secos.
  Me estoy mareando.
  Tengo ganas de vomitar.
  Creo que tengo fiebre.
  Noto una presión en el pecho.
  Míreme el talón, por favor.
  Necesito ir al baño.
  Tengo que hacer pis.
  Tráeme la cuña, por favor.
  Ya he terminado.
  Hay que cambiar el pañal.
  Llevo tres días sin hacer caca.
  ¿Puede vaciar la bolsa de la orina?
  Tengo muchos gases.
  Hoy me quiero duchar.
  ¿Me lavas el pelo?
  El agua está demasiado caliente.
  Quiero lavarme los dientes.
  Sécame bien la cara.
  Échame crema en los pies.
  Hoy toca afeitarme.
  Hay que cortarme las uñas.
  Quiero ponerme la camisa blanca.
  Quítame los zapatos, que me aprietan.
  Mójame un poco los labios.
  Tengo mucha sed.
  Todavía no tengo hambre.
  Dame un poco de agua con espesante.
  No quiero más, gracias.
  Me cuesta mucho tragar.
  La comida pasa demasiado rápido.
  Limpia la sonda después de la toma.
  Déjame probar una cucharada.
  La cena me ha sentado mal.
  Tengo frío, tápame.
  Tengo mucho calor.
  Quítame la manta.
  Abre un poco la ventana.
  ¿Puede cerrar la puerta?
  Pon el aire acondicionado.
  Tengo las manos heladas.
  Estoy sudando, cámbiame el pijama.
  No veo bien la pantalla.
  Se está acabando la batería.
  ¿Por qué pita el respirador?
  Pon a cargar la silla de ruedas.
  Ponme las gafas, por favor.
  El timbre no funciona.
  Me aprieta el gorro.
  Hay que reiniciar el ordenador.
  Mira si está bien enchufado.
  Mejor usa la grúa para levantarme.
  Necesito algo para el dolor.
  ¿Ya me has dado las pastillas?
  ¿A qué hora me toca la medicación?
  Ponme las gotas en los ojos.
  Esta medicina me da mucho sueño.
  Hay que ir a la farmacia.
  Llama al médico ahora mismo.
  No quiero ir al hospital.
  Quisiera hablar con la doctora.
  ¿Cuándo viene la enfermera?
  ¿Quién se queda conmigo esta noche?
  Estoy cansado, quiero dormir.
  Estoy cansada, voy a descansar un rato.
  No he dormido nada.
  Apaga la luz y baja la persiana.
  Despiértame después de la siesta.
  ¡Ven rápido, es urgente!
  Buenos días, ¿qué tal has dormido?
  Hola, ¿cómo estás?
  Buenas tardes, pase y siéntese.
  Buenas noches, que descanses.
  ¿Cómo está usted?
  ¡Qué alegría verte!
  ¡Cuánto tiempo sin vernos!
  Mucho gusto en conocerle.
  ¿Qué tal va todo?
  Hasta mañana, cuídate mucho.
  Adiós, vuelve cuando quieras.
  Nos vemos el lunes.
  Hasta luego, que te vaya bien.
  Que tenga un buen día.
  Dale recuerdos a tu madre.
  Un beso muy grande para todos.
  ¡Feliz cumpleaños, cariño!
  ¡Feliz Navidad y feliz año nuevo!
  ¡Enhorabuena, te lo mereces!
  Mucha suerte en el examen.
  Espero que te mejores pronto.
  Que lo paséis muy bien.
  ¡Buen provecho!
  Muchas gracias por todo.
  Gracias por venir a verme.
  Es usted muy amable.
  Te lo agradezco de verdad.
  Gracias por cuidarme tan bien.
  No sé qué haría sin ti.
  Lo estás haciendo muy bien.
  De nada, para eso estamos.
  Lo siento mucho.
  Perdona, no quería decir eso.
  Disculpe la molestia.
  No pasa nada.
  Sí, por favor.
  No, ahora no, más tarde.
  Vale, me parece bien.
  Claro que sí.
  No lo sé.
  Creo que no.
  Me da igual, elige tú.
  Tienes toda la razón.
  No estoy de acuerdo.
  Eso es, justo eso.
  Déjame pensarlo un poco.
  A lo mejor otro día.
  ¡Ni hablar!
  No hace falta, gracias.
  Depende de cómo me encuentre.
  Bueno, como quieras.
  Yo también, por supuesto.
  A mí tampoco me gusta.
  Ya está bien por hoy.
  Espera, que estoy escribiendo.
  Déjame terminar la frase.
  Me he equivocado de letra.
  ¿Me lo puedes repetir?
  No te he entendido.
  Hábleme a mí, por favor.
  Oigo bien y lo entiendo todo.
  Hazme preguntas de sí o no.
  Tengo que decirte una cosa.
  ¿Le puedo hacer una pregunta?
  ¿Podría explicármelo más despacio?
  Era una broma, hombre.
  Hoy me encuentro bastante bien.
  Estoy regular, la verdad.
  Te quiero mucho.
  Os quiero a todos.
  Te echo mucho de menos.
  Estoy muy orgulloso de ti.
  Estoy muy contenta de que estés aquí.
  Hoy estoy un poco triste.
  Tengo miedo, no te vayas.
  No te preocupes por mí.
  Me preocupa verte así.
  Me aburro mucho por las tardes.
  Esto me pone de los nervios.
  No te enfades conmigo.
  Necesito estar un rato a solas.
  Quédate un poco más.
  Dame un abrazo.
  Dame la mano.
  Me siento mucho mejor que ayer.
  Me hace mucha ilusión.
  A veces tengo ganas de llorar.
  No me apetece hablar ahora.
  Siempre me haces reír.
  Eres lo mejor de mi vida.
  Tranquila, todo va a salir bien.
  ¿Qué hora es?
  ¿Qué día es hoy?
  ¿Cómo te ha ido el día?
  ¿Qué vas a hacer mañana?
  ¿A qué hora vuelves?
  ¿Dónde has estado?
  ¿Quién ha llamado?
  ¿Qué ha pasado?
  ¿Adónde vas tan temprano?
  ¿Por qué no me lo dijiste?
  ¿Tienes un momento?
  ¿Cuánto falta para llegar?
  ¿Hay alguna carta para mí?
  ¿Qué tal en el trabajo?
  ¿Cómo fueron las vacaciones?
  ¿De dónde es usted?
  ¿Cómo se llama su hija?
  ¿Quiere tomar un café?
  ¿Y tú qué piensas?
  ¿Sabes dónde está mi móvil?
  ¿Ya habéis comido?
  ¿De qué están hablando?
  ¿Qué te pasa?
  ¿Cuál te gusta más?
  ¿Cuántos años tiene ya?
  ¿Cuándo llegan los niños?
  ¿Qué habéis hecho hoy en el colegio?
  ¿Has terminado los deberes?
  Mi hija viene a comer el domingo.
  Mi hijo ha encontrado trabajo.
  Tengo muchas ganas de ver a mis nietos.
  Llama a mi hermana, por favor.
  ¿Sabes algo de tu hermano?
  Pregúntaselo a mi mujer.
  Mi marido está a punto de llegar.
  ¿Cómo están tus padres?
  ¡Cómo has crecido!
  Enséñame las fotos de la boda.
  Dile que estoy bien.
  Mándale un mensaje de mi parte.
  El bebé se parece a su abuelo.
  Hay que sacar al perro.
  ¿Le has dado de comer al gato?
  Tú también necesitas descansar.
  Me encanta tener a la familia en casa.
  Haz caso a mamá.
  Me gustaría salir a la calle.
  Vamos a dar una vuelta por el parque.
  ¿Salimos un rato a la terraza?
  ¿Qué hacemos este fin de semana?
  Este verano quiero ir a la playa.
  Podemos invitar a unos amigos.
  Tengo cita la semana que viene.
  ¿Lo dejamos para el jueves?
  Me viene mejor por la mañana.
  Tenemos que salir antes de las diez.
  ¿Vamos en coche o en taxi?
  Pregunta si hay ascensor.
  Prefiero quedarme en casa.
  Hoy no quiero visitas.
  El sábado son las fiestas del pueblo.
  Si puedo, voy con vosotros.
  Pon la tele, por favor.
  ¿Qué ponen esta noche?
  Quiero ver las noticias.
  Cambia de canal.
  Sube el volumen, que no oigo.
  La radio está muy alta.
  ¿Vemos una película juntos?
  Pon otro capítulo de la serie.
  ¿A qué hora empieza el partido?
  ¿Quién va ganando?
  Me apetece escuchar música.
  Esta canción me trae muchos recuerdos.
  ¿Me lees un poco el periódico?
  El libro es muy interesante.
  ¿Jugamos a las cartas?
  Cuéntame algo, anda.
  ¿Qué tiempo hace fuera?
  ¡Qué día tan bonito!
  Parece que va a llover.
  ¿Sigue haciendo tanto viento?
  Dicen que mañana hará más frío.
  Quiero tomar un poco el sol.
  Llévate el paraguas por si acaso.
  Ya es casi de noche.
  ¡Vaya tormenta la de ayer!
  Por fin llega la primavera.
  ¿Vas a ir al supermercado?
  Compra pan, leche y huevos.
  No queda fruta en la nevera.
  ¿Cuánto cuesta?
  Me parece muy caro.
  Pídelo por internet.
  Necesito ropa más ancha.
  Quiero comprarle un regalo.
  ¿Has pagado la factura de la luz?
  Hay que sacar dinero del banco.
  ¿Ha llegado ya el paquete?
  Paga con mi tarjeta.
  ¿Qué hay de comer hoy?
  ¡Qué bien huele!
  Podrías hacer una tortilla para cenar.
  El arroz te sale muy rico.
  Tómate una cerveza a mi salud.
  Me gusta mucho cómo ha quedado.
  Eso no me hace ninguna gracia.
  ¡Qué guapa estás hoy!
  Ese color te queda muy bien.
  Yo lo veo de otra manera.
  Para mí es muy importante.
  Eso lo decido yo.
  No creo que sea buena idea.
  ¡No me lo puedo creer!
  Los políticos siempre dicen lo mismo.
  ¡Qué pena que no puedas venir!
  Yo en tu lugar esperaría.
  Ojalá tengas suerte.
  Es más difícil de lo que parece.
  Menos mal que has llegado.
  Ayer vino a verme una amiga.
  Nos reímos muchísimo.
  Anoche soñé con mi padre.
  Esta mañana hemos ido al centro.
  La vecina me trajo unas flores.
  Se me olvidó decírtelo.
  Me dijo que llegaría tarde.
  Al final no pudieron venir.
  ¿Te acuerdas de aquel viaje?
  Cuando era joven vivía en el campo.
  Me lo he pasado genial.
  Acabo de leer tu mensaje.
  Se ha caído algo al suelo.
  Había mucha gente en la plaza.
  Siéntate aquí a mi lado.
  Ponte donde pueda verte.
  Recuérdamelo mañana.
  ¿Me haces un favor?
  Déjalo encima de la mesa.
  No te olvides de las llaves.
  Avísame cuando llegues.
  ¿Puedes regar las plantas?
  No se preocupe, no hay prisa.
