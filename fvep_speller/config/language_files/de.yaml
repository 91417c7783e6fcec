# German. Model-written, translations included, and not checked by a native speaker.
# keyboard/prediction/language.py explains the keys.
name: Deutsch
voice: de_DE-thorsten-medium
letters: ä ö ü ß
marks: „ “
clitics: s ne nen
phrases: |
  ja
  nein
  Ich habe Schmerzen
  Bitte absaugen
  Bitte umlagern
  Ich bekomme schlecht Luft
  Ich habe Durst
  Ich muss zur Toilette
  Mir ist zu warm
  Mir ist zu kalt
  Es juckt
  Bitte die Augen abwischen
  Ich bin müde
  Bitte warten
  Danke
  Ich liebe dich
urgent: |
  Bitte absaugen
  Ich bekomme schlecht Luft
texts:
  "space": "Leerzeichen"
  "full stop": "Punkt"
  "comma": "Komma"
  "erase": "löschen"
  "erase word": "Wort löschen"
  "undo": "rückgängig"
  "enter": "sagen"
  "HELP": "HILFE"
  "alarm": "Alarm"
  "sleep": "Ruhe"
  "wake": "wecken"
  "yes": "ja"
  "no": "nein"
  "phrases": "Sätze"
  "shift": "groß"
  "stop voice": "Stimme aus"
  "more": "mehr"
  "save as phrase": "Satz merken"
  "private line": "private Zeile"
  "forget word": "Wort vergessen"
  "my phrases": "meine Sätze"
  "say again": "wiederholen"
  "comfort": "Komfort"
  "remove one": "einen entfernen"
  "longer dwell": "länger blicken"
  "shorter dwell": "kürzer blicken"
  "brighter": "heller"
  "dimmer": "dunkler"
  "louder": "lauter"
  "softer": "leiser"
  "reset": "zurücksetzen"
  "end alarm": "Alarm aus"
  "Saved: {}": "Gemerkt: {}"
  "Removed: {}": "Entfernt: {}"
  "Forgotten: {}": "Vergessen: {}"
  "First write the phrase": "Bitte erst den Satz schreiben"
  "First write the word that is to be forgotten":
    "Bitte erst das Wort schreiben, das vergessen werden soll"
  "There is no room: first remove a phrase": "Kein Platz: bitte erst einen Satz entfernen"
  "Look at the phrase that is to be removed": "Auf den Satz blicken, der entfernt werden soll"
  "Private line: it is neither learned nor saved":
    "Private Zeile: sie wird weder gelernt noch gespeichert"
  "Capitals are locked": "Nur Großbuchstaben"
  "Dwell {}  ·  Brightness {}  ·  Volume {}": "Blickdauer {}  ·  Helligkeit {}  ·  Lautstärke {}"
  "Asleep. Look at the wake key to go on": "Ruhe. Zum Weitermachen auf „wecken“ blicken"
  "Look at {} ({} of {})": "Auf {} blicken ({} von {})"
  "Look at the dot ({} of {})": "Auf den Punkt blicken ({} von {})"
  "Rest: look at these words ({} of {})": "Pause: auf diese Worte blicken ({} von {})"
  "Break ({} of {})": "Pause ({} von {})"
  "Rest your eyes. It goes on in {} s.": "Bitte die Augen ausruhen. Es geht in {} s weiter."
  "Working out the result": "Das Ergebnis wird berechnet"
  "Thank you. You can rest your eyes.": "Danke. Sie können die Augen ausruhen."
  "Look at the cross; jump to the dot that lights ({} of {})":
    "Auf das Kreuz blicken, dann zum aufleuchtenden Punkt ({} von {})"
  "Look at the cross; jump to the side of the tone ({} of {})":
    "Auf das Kreuz blicken, dann zur Seite des Tons ({} von {})"
  "Keep your eyes on the cross ({} of {})": "Den Blick auf dem Kreuz lassen ({} von {})"
  "Just watch the cross ({} of {})": "Nur auf das Kreuz blicken ({} von {})"
  "← Lower your response ({} of {})": "← Antwort senken ({} von {})"
  "Raise your response → ({} of {})": "Antwort anheben → ({} von {})"
  "← Imagine squeezing your left hand ({} of {})":
    "← In Gedanken die linke Hand ballen ({} von {})"
  "Imagine squeezing your right hand → ({} of {})":
    "In Gedanken die rechte Hand ballen → ({} von {})"
  "← Imagine opening and closing your hand ({} of {})":
    "← In Gedanken die Hand öffnen und schließen ({} von {})"
  "Count down from 900 in sevens → ({} of {})":
    "Von 900 in Siebenerschritten abwärts zählen → ({} von {})"
  "Rest → ({} of {})": "Ausruhen → ({} von {})"
  "Rest ({} of {})": "Ausruhen ({} von {})"
  "← this row      next row →": "← diese Reihe      nächste Reihe →"
  "← back to the rows      first key →": "← zurück zu den Reihen      erste Taste →"
  "← type it      next key →": "← schreiben      nächste Taste →"
  "Warning: flashing light": "Achtung: flackerndes Licht"
  "Flickering light can cause a seizure in people with photosensitive epilepsy, even in someone who has never had one. Stop at once at any dizziness, twitching, nausea or altered vision.":
    "Flackerndes Licht kann bei fotosensibler Epilepsie einen Anfall auslösen, auch bei Menschen, die noch nie einen hatten. Bei Schwindel, Zuckungen, Übelkeit oder Sehstörungen sofort aufhören."
  "Space starts.  Esc stops the flicker.  Q quits.":
    "Leertaste startet.  Esc stoppt das Flackern.  Q beendet."
  "Starting now.  Esc stops the flicker.": "Es geht los.  Esc stoppt das Flackern."
  "Standby": "Bereitschaft"
  "The person cannot type or call for help.": "Die Person kann weder schreiben noch um Hilfe rufen."
  "Paused": "Angehalten"
  "Space goes on.  Q quits.": "Leertaste setzt fort.  Q beendet."
  "Getting ready": "Gleich bereit"
  "Waiting for the EEG.": "Warten auf das EEG."
  "Waiting for the signal": "Warten auf das Signal"
  "Please wait": "Bitte warten"
  "The amplifier '{}' has stopped sending. The text is kept, and typing goes on by itself when it is back.":
    "Der Verstärker „{}“ sendet nicht mehr. Der Text bleibt erhalten, und es geht von selbst weiter, sobald er wieder da ist."
  "The program was held up, and goes on. Your text is kept.":
    "Das Programm wurde aufgehalten und läuft weiter. Der Text bleibt erhalten."
  "The alarm calls a carer in {} s.": "Der Alarm ruft in {} s eine Pflegekraft."
  "The alarm calls a carer in {} min.": "Der Alarm ruft in {} min eine Pflegekraft."
  "S is standby, which puts the alarm off.": "S ist Bereitschaft und schiebt den Alarm auf."
  "For how long? S steps through the times.": "Wie lange? S wechselt die Dauer."
  "To select the key that you are looking at, look away and back":
    "Um die angeschaute Taste zu wählen, kurz wegschauen und zurück"
  "The EEG has become poor.": "Das EEG ist schlecht geworden."
  "C cancels the calibration.": "C bricht die Kalibrierung ab."
  "check": "prüfen"
  "other…": "andere…"
  "small keys": "kleine Tasten"
  "large keys": "große Tasten"
  "yes / no": "ja / nein"
  "to": "bis"
  "Look at the marked dot, or as near to it as you can ({} of {})":
    "Auf den markierten Punkt blicken, oder so nah wie möglich ({} von {})"
  "Many looks have led to no key.": "Viele Blicke haben zu keiner Taste geführt."
  "Good response. {} targets suit these eyes.": "Gute Antwort. {} Felder passen zu diesen Augen."
  "Weak response. {} targets suit these eyes.":
    "Schwache Antwort. {} Felder passen zu diesen Augen."
  "A short check": "Eine kurze Prüfung"
  "A check was asked for.": "Eine Prüfung wurde verlangt."
  "You seem to be looking at a key, but it cannot be told which.":
    "Sie blicken wohl auf eine Taste, aber es ist nicht zu erkennen, auf welche."
  "Many keys seem to be wrong.": "Viele Tasten scheinen falsch zu sein."
  "This kind of flicker needs a check at each start.":
    "Diese Art Flackern braucht bei jedem Start eine Prüfung."
  "Please look at each key that is marked. Your text is kept.":
    "Bitte auf jede markierte Taste blicken. Der Text bleibt erhalten."
  "Checked": "Geprüft"
  "Thank you. You can go on writing.": "Danke. Sie können weiterschreiben."
  "The check failed": "Die Prüfung ist fehlgeschlagen"
  "A carer is being called. The check is tried again in a minute, or with Space.":
    "Eine Pflegekraft wird gerufen. Die Prüfung wird in einer Minute wiederholt, oder mit der Leertaste."
  "C cancels the check.": "C bricht die Prüfung ab."
  "A takes the other amplifier.": "A nimmt den anderen Verstärker."
  "HELP CALLED   ·   Carer: press Space to clear":
    "HILFERUF   ·   Pflegekraft: mit der Leertaste beenden"
  "ALARM   ·   Carer: press Space to clear": "ALARM   ·   Pflegekraft: mit der Leertaste beenden"
  "ALARM   ·   Carer: press Space to clear   ·   All well? Look at “end alarm”":
    "ALARM   ·   Pflegekraft: mit der Leertaste beenden   ·   Alles gut? Auf „Alarm aus“ blicken"
  "Enter key": "Enter"
  "{} starts.  Esc stops the flicker.  Q quits.":
    "{} startet.  Esc stoppt das Flackern.  Q beendet."
  "{} goes on.  Q quits.": "{} setzt fort.  Q beendet."
  "{} tries again.  Q quits.": "{} versucht es erneut.  Q beendet."
  "A carer is being called. The check is tried again in a minute, or with {}.":
    "Eine Pflegekraft wird gerufen. Die Prüfung wird in einer Minute wiederholt, oder mit {}."
  "HELP CALLED   ·   Carer: press {} to clear": "HILFERUF   ·   Pflegekraft: mit {} beenden"
  "ALARM   ·   Carer: press {} to clear": "ALARM   ·   Pflegekraft: mit {} beenden"
  "ALARM   ·   Carer: press {} to clear   ·   All well? Look at “end alarm”":
    "ALARM   ·   Pflegekraft: mit {} beenden   ·   Alles gut? Auf „Alarm aus“ blicken"
  "Nothing was typed. Look at a key until its bar shows, then press":
    "Nichts geschrieben. Auf eine Taste blicken, bis ihr Balken erscheint, dann drücken"
  "Press again for: {}": "Noch einmal drücken für: {}"
  "Asleep. Choose the wake key to go on": "Ruhe. Zum Weitermachen „wecken“ wählen"
  "Choose the phrase that is to be removed": "Den Satz wählen, der entfernt werden soll"
  "Step {} s  ·  Volume {}": "Schritt {} s  ·  Lautstärke {}"
  "The switch cannot be heard: start the speller anew.":
    "Der Taster wird nicht erkannt: das Programm neu starten."
  "The switch cannot be heard: click on the keyboard.":
    "Der Taster wird nicht erkannt: auf die Tastatur klicken."
  "The switch is held down: let go of it, or move it.":
    "Der Taster bleibt gedrückt: loslassen oder anders platzieren."
  "Calibrated": "Kalibriert"
  "Calibration failed": "Kalibrierung fehlgeschlagen"
  "It goes on in a moment.  Esc pauses.": "Es geht gleich weiter.  Esc hält an."
  "Space tries again.  Q quits.": "Leertaste versucht es erneut.  Q beendet."
  "Copy finished": "Abschrift fertig"
  "Finished": "Fertig"
  "Thank you.": "Danke."
  "clear line": "Zeile löschen"
  "change a word": "Wort ändern"
  "documents": "Dokumente"
  "pain": "Schmerzen"
  "move me": "Lagerung"
  "talk / write": "reden / schreiben"
  "room": "Zimmer"
  "computer": "Rechner"
  "earlier": "zurück"
  "later": "weiter"
  "delete one": "eines löschen"
  "insert before": "davor einfügen"
  "read aloud": "vorlesen"
  "new document": "neues Dokument"
  "new paragraph": "neuer Absatz"
  "changed": "geändert"
  "cancel": "abbrechen"
  "page up": "Bild auf"
  "page down": "Bild ab"
  "copy": "kopieren"
  "paste": "einfügen"
  "Tab back": "Tab zurück"
  "Return": "Eingabe"
  "select all": "alles markieren"
  "next window": "nächstes Fenster"
  "A document is always saved": "Ein Dokument wird immer gespeichert"
  "A document: it is saved, and is not spoken":
    "Ein Dokument: es wird gespeichert und nicht gesprochen"
  "Look at the word that is to be replaced": "Auf das Wort blicken, das ersetzt werden soll"
  "Look at the word that is to be deleted": "Auf das Wort blicken, das gelöscht werden soll"
  "Look at the word before which you want to write":
    "Auf das Wort blicken, vor dem geschrieben werden soll"
  "Write what belongs here, and then select ↵": "Schreiben, was hierher gehört, dann ↵ wählen"
  "{}? Confirm it with ✓, or cancel": "{}? Mit ✓ bestätigen, oder abbrechen"
  "waiting": "bitte warten"
  "it did not work": "es hat nicht geklappt"
  "done": "erledigt"
  "still running": "läuft noch"
  "sent, but nothing has changed": "gesendet, aber nichts hat sich geändert"
  "on": "an"
  "off": "aus"
  "open": "offen"
  "opening": "öffnet sich"
  "closed": "zu"
  "closing": "schließt sich"
  "locked": "verriegelt"
  "unlocked": "entriegelt"
  "My {} hurts": "{} tut weh"
  ", {} out of 10": ", {} von 10"
  "no number": "ohne Zahl"
  "head": "mein Kopf"
  "mouth": "mein Mund"
  "throat": "mein Hals"
  "neck": "mein Nacken"
  "chest": "meine Brust"
  "belly": "mein Bauch"
  "back": "mein Rücken"
  "bottom": "mein Gesäß"
  "left shoulder": "meine linke Schulter"
  "left arm": "mein linker Arm"
  "left hand": "meine linke Hand"
  "left hip": "meine linke Hüfte"
  "left leg": "mein linkes Bein"
  "left foot": "mein linker Fuß"
  "left eye": "mein linkes Auge"
  "left ear": "mein linkes Ohr"
  "right shoulder": "meine rechte Schulter"
  "right arm": "mein rechter Arm"
  "right hand": "meine rechte Hand"
  "right hip": "meine rechte Hüfte"
  "right leg": "mein rechtes Bein"
  "right foot": "mein rechter Fuß"
  "right eye": "mein rechtes Auge"
  "right ear": "mein rechtes Ohr"
  "Turn me to the left": "Bitte nach links drehen"
  "Turn me to the right": "Bitte nach rechts drehen"
  "Raise my head": "Bitte den Kopf höher"
  "Lower my head": "Bitte den Kopf tiefer"
  "Sit me up": "Bitte aufsetzen"
  "Lay me flat": "Bitte flach legen"
  "Move my left arm": "Bitte den linken Arm bewegen"
  "Move my right arm": "Bitte den rechten Arm bewegen"
  "Move my left leg": "Bitte das linke Bein bewegen"
  "Move my right leg": "Bitte das rechte Bein bewegen"
  "Straighten my pillow": "Bitte das Kissen richten"
  "Pull me up the bed": "Bitte im Bett hochziehen"
  "A little more": "Noch ein wenig"
  "Not so far": "Nicht so weit"
  "Stop": "Halt"
  "That is good": "So ist es gut"
care: >
  absaugen Schmerzen Atemnot Schleim umlagern lagern drehen Speichel Kissen Kopfteil Toilette
  Bettpfanne Urinflasche Krampf Krämpfe juckt kratzen Durst Beatmung Beatmungsgerät Maske Kanüle
  Trachealkanüle Schlauch Hustenassistent abhusten verschluckt schlucken Sekret inhalieren
  Sauerstoff Rollstuhl Lifter Pflegebett hochziehen aufsetzen hinlegen zudecken anwinkeln strecken
  Mundpflege Augentropfen Augensalbe Schmerzmittel Tabletten Sonde Magensonde Sondenkost PEG
  Katheter Urinbeutel Stuhlgang Verstopfung Durchfall Blähungen Einlage Windel Toilettenstuhl
  Übelkeit erbrechen schwindelig Fieber Druckstelle wund Dekubitus Spastik Zuckungen kribbelt taub
  geschwollen Juckreiz Kopfschmerzen Bauchschmerzen Sodbrennen Nacken Ferse Steißbein Gesäß Wade
  Ellenbogen eincremen abwischen rasieren duschen Waschlappen Lippenbalsam massieren durchbewegen
  Wärmflasche Bettdecke Laken Matratze Kopfstütze Fußstütze Halskrause Klingel Absauggerät
  Tracheostoma Cuff Befeuchter Sättigung Blutdruck Verband Pflaster Spritze Zäpfchen Abführmittel
  Schlaftablette Morphin Riluzol Baclofen Lorazepam Paracetamol Antibiotikum Pflegedienst
  Pflegekraft Nachtdienst Physiotherapie Logopädie Ergotherapie Neurologe Notarzt Sanitätshaus
  Patientenverfügung Palliativteam Augensteuerung Buchstabentafel Elektroden ALS
# Slurs and obscenities, which are offered only to a person who has written them.
unoffered: >
  neger negers negern negerin negerinnen negerlein negerkuss negerküsse nigger niggern niggers nigga
  bimbo bimbos kaffer kaffern hottentotte hottentotten mulatte mulatten mulattin kanake kanaken
  kanakin kanacke kanacken kanaker kümmeltürke kümmeltürken kameltreiber kameltreibern ziegenficker
  ziegenfickern musel museln muselmann muselmänner kopftuchmädchen ölauge ölaugen polacke polacken
  polackin itaker itakern spaghettifresser katzelmacher froschfresser schlitzauge schlitzaugen
  schlitzäugig japse japsen fidschis rothaut rothäute zigeuner zigeuners zigeunern zigeunerin
  zigeunerinnen zigeunerpack judensau judensäue saujude saujuden drecksjude drecksjuden judenschwein
  judenschweine judenpack itzig untermensch untermenschen asylantenpack ausländerpack
  scheißausländer scheißtürke scheißtürken rassenschande schwuchtel schwuchteln schwuchtelig tunte
  tunten tuntig schwuli schwulis schwulette homos hinterlader kampflesbe kampflesben mannweib
  mannweiber transe transen spast spasten spasti spastis spacko spackos mongo mongos mongoloid
  mongoloide krüppel krüppeln missgeburt missgeburten behindi behindis fotze fotzen votze votzen
  drecksfotze möse mösen muschi muschis hure huren hurensohn hurensohns hurensöhne hurensöhnen
  hurentochter hurenkind hurenbock nutte nutten nuttig schlampe schlampen drecksschlampe flittchen
  fick ficke ficken fickst fickt fickte fickten gefickt ficker fickern fickerei verfickt verfickte
  verfickter verficktes verfickten verficktem arschfick arschficker mutterficker kinderficker bumsen
  bumst gebumst gevögelt wichser wichsern wichsers wichsen wichse wichst gewichst wixer wixxer wixen
  schwanzlutscher schwanzlutschern arschloch arschlochs arschlöcher arschlöchern arschgesicht
  drecksau drecksäue dreckschwein dreckschweine bastard bastarde bastarden titte titten fuck fucking
  motherfucker bitch bitches
talk: |
  Kannst du mich bitte auf die Seite drehen?
  Ich liege nicht bequem.
  Bitte das Kopfteil etwas höher stellen.
  Ich möchte mich hinlegen.
  Ich möchte jetzt in den Rollstuhl.
  Mein Kopf rutscht nach links.
  Leg mir bitte ein Kissen unter die Knie.
  Können Sie mich ein Stück hochziehen?
  Mein rechter Arm ist eingeschlafen.
  Das Laken hat eine Falte.
  Bitte die Beine etwas anwinkeln.
  Ich sitze ganz schief.
  Die Ferse drückt auf die Matratze.
  Dreh mich bitte wieder auf den Rücken.
  Streck mir bitte die Finger.
  So liege ich gut, danke.
  Mein Ohr ist umgeknickt.
  Bring mich bitte ins Bett.
  Bitte absaugen.
  Ich muss dringend abgesaugt werden.
  Ich bekomme schlecht Luft.
  Ich habe Schleim im Hals.
  Bitte auch im Mund absaugen.
  Nicht so tief, das tut weh.
  Die Maske sitzt nicht richtig.
  Da ist Wasser im Schlauch.
  Ich brauche den Hustenassistenten.
  Das Atmen fällt mir heute leichter.
  Wann wird die Kanüle gewechselt?
  Ich habe mich verschluckt.
  Wisch mir bitte den Mund ab.
  Ich möchte nachher noch inhalieren.
  Ich habe starke Schmerzen.
  Mir tut der Rücken weh.
  Ich habe seit heute Morgen Kopfschmerzen.
  Ich habe einen Krampf in der Wade.
  Die Schmerzen sind schlimmer geworden.
  Es tut nicht mehr weh.
  Bitte vorsichtig mit der linken Schulter.
  Kannst du mir den Nacken massieren?
  Meine Nase juckt.
  Kratz mich bitte an der Stirn.
  Meine Augen brennen.
  Mir ist schlecht.
  Mir wird schwindelig.
  Ich glaube, ich habe Fieber.
  Mein Bauch ist ganz hart.
  Schauen Sie sich bitte die Stelle an.
  Ich muss auf die Toilette.
  Ich muss mal.
  Bringen Sie mir bitte die Bettpfanne.
  Ich bin fertig.
  Die Einlage muss gewechselt werden.
  Ich hatte seit drei Tagen keinen Stuhlgang.
  Der Katheter läuft nicht ab.
  Ist der Beutel schon voll?
  Ich würde heute gern duschen.
  Kannst du mir die Haare waschen?
  Das Wasser ist zu heiß.
  Bitte noch die Zähne putzen.
  Ich möchte rasiert werden.
  Meine Lippen sind ganz trocken.
  Creme mir bitte die Hände ein.
  Die Nägel müssen geschnitten werden.
  Ich möchte den blauen Pullover anziehen.
  Zieh mir bitte die Socken aus.
  Mein Hemd ist nass.
  Ich habe Durst.
  Ich habe noch keinen Hunger.
  Ich hätte gern einen Schluck Wasser.
  Bitte die Nahrung langsamer laufen lassen.
  Ich bin satt, danke.
  Darf ich ein bisschen davon probieren?
  Bitte die Sonde mit Tee spülen.
  Ich kann das nicht schlucken.
  Nur einen kleinen Löffel, bitte.
  Mir ist kalt.
  Mir ist viel zu warm.
  Deck mich bitte zu.
  Mach bitte das Fenster auf.
  Könnten Sie die Heizung runterdrehen?
  Ich habe kalte Füße.
  Es zieht, mach bitte die Tür zu.
  Nimm bitte die Decke weg.
  Ich kann den Bildschirm nicht richtig sehen.
  Der Akku ist fast leer.
  Warum piept das Gerät?
  Bitte den Rollstuhl über Nacht aufladen.
  Setz mir bitte die Brille auf.
  Die Klingel funktioniert nicht.
  Die Haube ist zu eng.
  Kannst du den Computer neu starten?
  Prüfen Sie bitte das Beatmungsgerät.
  Ich brauche etwas gegen die Schmerzen.
  Habe ich meine Tabletten schon bekommen?
  Wofür ist dieses Medikament?
  Ich brauche meine Augentropfen.
  Ich vertrage das neue Mittel nicht.
  Wir brauchen ein neues Rezept.
  Ruf bitte sofort den Arzt an.
  Ich will nicht ins Krankenhaus.
  Ich möchte mit der Ärztin sprechen.
  Wann kommt der Pflegedienst?
  Wer hat heute Nachtdienst?
  Ich bin müde und möchte schlafen.
  Ich habe die ganze Nacht wach gelegen.
  Mach bitte das Licht aus.
  Weck mich bitte um acht.
  Ich kann nicht einschlafen.
  Ich brauche eine kurze Pause.
  Ich brauche Hilfe, schnell!
  Guten Morgen, hast du gut geschlafen?
  Hallo, schön, dass du da bist!
  Guten Tag, kommen Sie doch rein.
  Guten Abend zusammen!
  Gute Nacht, schlaf gut.
  Wie geht es dir?
  Wie geht es Ihnen heute?
  Na, was gibt es Neues?
  Wir haben uns lange nicht gesehen.
  Freut mich, Sie kennenzulernen.
  Tschüss, bis morgen!
  Auf Wiedersehen und schönen Feierabend.
  Komm gut nach Hause.
  Bis später, pass auf dich auf.
  Ich wünsche dir ein schönes Wochenende.
  Liebe Grüße an deine Eltern.
  Herzlichen Glückwunsch zum Geburtstag!
  Frohe Weihnachten euch allen!
  Alles Gute für das neue Jahr.
  Gute Besserung!
  Viel Spaß heute Abend!
  Ich drücke dir die Daumen.
  Guten Appetit, lasst es euch schmecken.
  Vielen Dank für deine Hilfe.
  Danke, das ist lieb von dir.
  Das ist sehr nett von Ihnen.
  Danke, dass ihr gekommen seid.
  Ich danke Ihnen für Ihre Geduld.
  Das hast du toll gemacht.
  Was würde ich nur ohne dich tun?
  Gern geschehen.
  Es tut mir leid.
  Entschuldigung, das war nicht so gemeint.
  Das macht doch nichts.
  Ja, sehr gerne.
  Nein, danke, jetzt nicht.
  Ich weiß es nicht.
  Das ist eine gute Idee.
  Ja, genau das meine ich.
  Nein, das stimmt nicht.
  Vielleicht ein anderes Mal.
  Das ist mir egal.
  Alles klar, so machen wir das.
  Da hast du recht.
  Auf keinen Fall!
  Natürlich, kein Problem.
  Ich muss noch darüber nachdenken.
  Das kommt darauf an.
  Ich bin mir nicht sicher.
  Es ist alles in Ordnung.
  Das reicht für heute.
  Keine Ahnung, frag mal deine Mutter.
  Schade, aber da kann man nichts machen.
  Warte, ich schreibe noch.
  Lass mich bitte ausreden.
  Ich habe mich vertippt.
  Kannst du das noch einmal sagen?
  Das habe ich nicht verstanden.
  Sprechen Sie bitte direkt mit mir.
  Ich höre und verstehe alles.
  Stell mir lieber Fragen mit Ja oder Nein.
  Ich möchte dir etwas sagen.
  Ich habe eine Frage.
  Können Sie mir das genauer erklären?
  Das war nur ein Witz.
  Mir geht es heute ganz gut.
  Es geht mir nicht so gut.
  Ich liebe dich.
  Ich hab dich lieb.
  Du hast mir gefehlt.
  Ich bin so stolz auf dich.
  Ich freue mich schon auf Sonntag.
  Ich bin heute ein bisschen traurig.
  Ich habe Angst vor der Nacht.
  Mach dir keine Sorgen um mich.
  Ich mache mir Sorgen um dich.
  Mir ist langweilig.
  Das geht mir auf die Nerven.
  Ich bin dir nicht böse.
  Ich wäre gern eine Weile allein.
  Bleib bitte noch ein bisschen bei mir.
  Nimm mich mal in den Arm.
  Halt bitte meine Hand.
  Ich fühle mich schon viel besser.
  Ich bin froh, dass es dich gibt.
  Manchmal wird mir alles zu viel.
  Dazu habe ich keine Lust.
  Du bringst mich immer zum Lachen.
  Ich denke oft an früher.
  Zusammen schaffen wir das schon.
  Wie spät ist es?
  Welcher Tag ist heute?
  Wie war dein Tag?
  Was hast du heute vor?
  Wann kommst du wieder?
  Wo warst du so lange?
  Wer war das am Telefon?
  Was ist denn passiert?
  Wohin gehst du?
  Warum sagst du nichts?
  Hast du kurz Zeit für mich?
  Wie lange dauert das noch?
  Ist Post für mich gekommen?
  Wie läuft es bei der Arbeit?
  Hatten Sie einen schönen Urlaub?
  Wohnen Sie hier in der Nähe?
  Haben Sie auch Kinder?
  Möchten Sie einen Kaffee?
  Was hältst du davon?
  Weißt du, wo mein Handy ist?
  Habt ihr schon gegessen?
  Worüber redet ihr gerade?
  Ist jemand an der Tür?
  Woher weißt du das?
  Wann kommen die Kinder nach Hause?
  Wie war es in der Schule?
  Hast du deine Hausaufgaben gemacht?
  Meine Tochter kommt morgen zu Besuch.
  Mein Sohn hat eine neue Stelle.
  Ich möchte meine Enkel sehen.
  Ruf bitte meine Schwester an.
  Hat sich mein Bruder gemeldet?
  Meine Frau weiß Bescheid.
  Mein Mann ist gleich wieder da.
  Wie geht es Oma und Opa?
  Du bist aber groß geworden!
  Zeig mir mal die Fotos.
  Sag ihr, dass ich an sie denke.
  Schreib ihm bitte eine Nachricht.
  Das Baby ist so süß.
  War der Hund schon draußen?
  Die Katze darf ruhig aufs Bett.
  Du solltest dich auch mal ausruhen.
  Die ganze Familie soll dabei sein.
  Ich würde gern nach draußen gehen.
  Lass uns eine Runde durch den Park machen.
  Wollen wir uns in den Garten setzen?
  Was machen wir am Wochenende?
  Im Sommer möchte ich ans Meer fahren.
  Wir könnten unsere Freunde einladen.
  Nächste Woche habe ich einen Termin.
  Können wir das auf Montag verschieben?
  Am Freitag passt es mir besser.
  Um wie viel Uhr müssen wir los?
  Fahren wir mit dem Auto oder mit dem Zug?
  Gibt es dort einen Aufzug?
  Ich bleibe heute lieber zu Hause.
  Heute Nachmittag möchte ich keinen Besuch.
  Am Samstag feiern wir bei uns.
  Ich will auf jeden Fall mitkommen.
  Mach bitte den Fernseher an.
  Was läuft heute Abend im Fernsehen?
  Ich möchte die Nachrichten sehen.
  Schalt bitte mal um.
  Kannst du das etwas lauter machen?
  Das Radio ist mir zu laut.
  Wollen wir zusammen einen Film gucken?
  Die Folge kenne ich schon.
  Wann fängt das Spiel an?
  Wer hat beim Fußball gewonnen?
  Ich würde gern Musik hören.
  Das ist mein Lieblingslied.
  Liest du mir aus der Zeitung vor?
  Das Buch ist richtig spannend.
  Spielt ihr eine Runde Karten mit mir?
  Erzähl mir doch eine Geschichte.
  Wie wird das Wetter morgen?
  Endlich scheint die Sonne!
  Regnet es immer noch?
  Es soll heute Nacht schneien.
  Ist es kalt draußen?
  Die frische Luft tut gut.
  Nimm lieber eine Jacke mit.
  Es wird schon wieder früh dunkel.
  Ich glaube, es gibt ein Gewitter.
  Die Bäume blühen dieses Jahr so schön.
  Gehst du heute noch einkaufen?
  Bring bitte Brot und Milch mit.
  Wir haben keine Butter mehr.
  Was kostet das?
  Das ist mir zu teuer.
  Kannst du das im Internet bestellen?
  Ich brauche eine neue Hose.
  Wir müssen noch ein Geschenk kaufen.
  Ist die Rechnung schon bezahlt?
  Nimm dir Geld aus meiner Tasche.
  Das Paket müsste heute kommen.
  Hat die Krankenkasse endlich geantwortet?
  Was gibt es heute zum Mittagessen?
  Das riecht aber lecker!
  In der Küche steht noch Kuchen.
  Koch doch Kartoffeln mit Gemüse.
  Ein kaltes Bier wäre jetzt schön.
  Das finde ich wirklich gut.
  Das gefällt mir überhaupt nicht.
  Du siehst heute gut aus.
  Die Farbe steht dir.
  Ich sehe das ganz anders.
  Das ist mir sehr wichtig.
  Das möchte ich selbst entscheiden.
  Ich glaube nicht, dass das klappt.
  Das kann doch nicht wahr sein!
  Von Politik habe ich genug.
  Das erste war besser als das zweite.
  An deiner Stelle würde ich warten.
  Hoffentlich geht alles gut.
  Eigentlich ist es ganz einfach.
  Gestern war eine alte Freundin hier.
  Wir haben viel gelacht.
  Ich habe heute etwas Schönes geträumt.
  Heute Vormittag waren wir in der Stadt.
  Der Nachbar hat Blumen vorbeigebracht.
  Das habe ich ganz vergessen.
  Er hat gesagt, dass er später kommt.
  Sie konnte leider nicht lange bleiben.
  Weißt du noch, unsere Reise in die Berge?
  Früher bin ich viel Fahrrad gefahren.
  Das war ein wunderschöner Tag.
  Ich habe gerade deinen Brief gelesen.
  Vorhin ist etwas runtergefallen.
  Setz dich doch zu mir.
  Komm bitte mal her.
  Erinnere mich bitte morgen daran.
  Würden Sie das bitte aufschreiben?
  Leg es einfach auf den Tisch.
  Vergiss deinen Schlüssel nicht.
  Sag Bescheid, wenn du angekommen bist.
  Könntest du das Zimmer ein wenig aufräumen?
  Lassen Sie sich ruhig Zeit.
