# French. Model-written, translations included, and not checked by a native speaker.
# keyboard/prediction/language.py explains the keys.
name: Français
voice: fr_FR-siwis-medium
letters: é è à ç ê â î ô û ù ë ï ü œ
marks: « »
elisions: c' d' j' l' m' n' s' t' qu'
capitalised: Paris France Europe Japon Italie Allemagne Belgique Canada Angleterre Chine Afrique Amérique Lyon
phrases: |
  oui
  non
  J'ai mal
  Aspiration, s'il vous plaît
  Tournez-moi, s'il vous plaît
  Je respire mal
  J'ai soif
  Je dois aller aux toilettes
  J'ai trop chaud
  J'ai trop froid
  Ça me démange
  Essuyez-moi les yeux
  J'ai besoin de repos
  Attendez, s'il vous plaît
  Merci
  Je t'aime
urgent: |
  Aspiration, s'il vous plaît
  Je respire mal
texts:
  "space": "espace"
  "full stop": "point"
  "comma": "virgule"
  "erase": "effacer"
  "erase word": "effacer mot"
  "undo": "annuler"
  "enter": "dire"
  "HELP": "AIDE"
  "alarm": "alarme"
  "sleep": "veille"
  "wake": "réveil"
  "yes": "oui"
  "no": "non"
  "shift": "majuscule"
  "stop voice": "silence"
  "more": "plus"
  "save as phrase": "garder la phrase"
  "private line": "ligne privée"
  "forget word": "oublier le mot"
  "my phrases": "mes phrases"
  "say again": "redire"
  "comfort": "confort"
  "remove one": "en retirer une"
  "longer dwell": "regard plus long"
  "shorter dwell": "regard plus court"
  "brighter": "plus clair"
  "dimmer": "plus sombre"
  "louder": "plus fort"
  "softer": "moins fort"
  "reset": "rétablir"
  "end alarm": "fin d'alarme"
  "Saved: {}": "Gardée : {}"
  "Removed: {}": "Retirée : {}"
  "Forgotten: {}": "Oublié : {}"
  "First write the phrase": "Écrivez d'abord la phrase"
  "First write the word that is to be forgotten": "Écrivez d'abord le mot à oublier"
  "There is no room: first remove a phrase": "Plus de place : retirez d'abord une phrase"
  "Look at the phrase that is to be removed": "Regardez la phrase à retirer"
  "Private line: it is neither learned nor saved": "Ligne privée : ni apprise ni enregistrée"
  "Capitals are locked": "Majuscules verrouillées"
  "Dwell {}  ·  Brightness {}  ·  Volume {}": "Regard {}  ·  Luminosité {}  ·  Volume {}"
  "Asleep. Look at the wake key to go on": "En veille. Regardez « réveil » pour continuer"
  "Look at {} ({} of {})": "Regardez {} ({} sur {})"
  "Look at the dot ({} of {})": "Regardez le point ({} sur {})"
  "Rest: look at these words ({} of {})": "Repos : regardez ces mots ({} sur {})"
  "Break ({} of {})": "Pause ({} sur {})"
  "Rest your eyes. It goes on in {} s.": "Reposez vos yeux. Reprise dans {} s."
  "Working out the result": "Calcul du résultat"
  "Thank you. You can rest your eyes.": "Merci. Vous pouvez reposer vos yeux."
  "Look at the cross; jump to the dot that lights ({} of {})":
    "Regardez la croix, puis le point qui s'allume ({} sur {})"
  "Look at the cross; jump to the side of the tone ({} of {})":
    "Regardez la croix, puis du côté du son ({} sur {})"
  "Keep your eyes on the cross ({} of {})": "Gardez les yeux sur la croix ({} sur {})"
  "Just watch the cross ({} of {})": "Regardez simplement la croix ({} sur {})"
  "← Lower your response ({} of {})": "← Baissez votre réponse ({} sur {})"
  "Raise your response → ({} of {})": "Augmentez votre réponse → ({} sur {})"
  "← Imagine squeezing your left hand ({} of {})": "← Imaginez serrer la main gauche ({} sur {})"
  "Imagine squeezing your right hand → ({} of {})":
    "Imaginez serrer la main droite → ({} sur {})"
  "← Imagine opening and closing your hand ({} of {})":
    "← Imaginez ouvrir et fermer la main ({} sur {})"
  "Count down from 900 in sevens → ({} of {})":
    "Décomptez de sept en sept depuis 900 → ({} sur {})"
  "Rest → ({} of {})": "Repos → ({} sur {})"
  "Rest ({} of {})": "Repos ({} sur {})"
  "← this row      next row →": "← cette rangée      rangée suivante →"
  "← back to the rows      first key →": "← retour aux rangées      première touche →"
  "← type it      next key →": "← l'écrire      touche suivante →"
  "Warning: flashing light": "Attention : lumière clignotante"
  "Flickering light can cause a seizure in people with photosensitive epilepsy, even in someone who has never had one. Stop at once at any dizziness, twitching, nausea or altered vision.":
    "Une lumière clignotante peut provoquer une crise chez les personnes atteintes d'épilepsie photosensible, même sans crise antérieure. Arrêtez aussitôt en cas de vertige, de secousses, de nausée ou de trouble de la vue."
  "Space starts.  Esc stops the flicker.  Q quits.":
    "Espace démarre.  Échap arrête le clignotement.  Q quitte."
  "Starting now.  Esc stops the flicker.": "C'est parti.  Échap arrête le clignotement."
  "Standby": "En attente"
  "The person cannot type or call for help.": "La personne ne peut ni écrire ni appeler à l'aide."
  "Paused": "En pause"
  "Space goes on.  Q quits.": "Espace reprend.  Q quitte."
  "Getting ready": "Préparation"
  "Waiting for the EEG.": "En attente de l'EEG."
  "Waiting for the signal": "En attente du signal"
  "Please wait": "Veuillez patienter"
  "The amplifier '{}' has stopped sending. The text is kept, and typing goes on by itself when it is back.":
    "L'amplificateur « {} » n'envoie plus rien. Le texte est conservé, et tout reprend à son retour."
  "The program was held up, and goes on. Your text is kept.":
    "Le programme a été retardé et continue. Votre texte est conservé."
  "The alarm calls a carer in {} s.": "L'alarme appelle un aidant dans {} s."
  "The alarm calls a carer in {} min.": "L'alarme appelle un aidant dans {} min."
  "S is standby, which puts the alarm off.": "S met en attente et reporte l'alarme."
  "For how long? S steps through the times.": "Combien de temps ? S change la durée."
  "To select the key that you are looking at, look away and back":
    "Pour choisir la touche regardée, détournez le regard puis revenez"
  "The EEG has become poor.": "L'EEG s'est dégradé."
  "C cancels the calibration.": "C annule l'étalonnage."
  "check": "vérifier"
  "other…": "autre…"
  "small keys": "petites touches"
  "large keys": "grandes touches"
  "yes / no": "oui / non"
  "to": "à"
  "Look at the marked dot, or as near to it as you can ({} of {})":
    "Regardez le point marqué, ou au plus près ({} sur {})"
  "Many looks have led to no key.": "Beaucoup de regards n’ont mené à aucune touche."
  "Good response. {} targets suit these eyes.":
    "Bonne réponse. {} cibles conviennent à ces yeux."
  "Weak response. {} targets suit these eyes.":
    "Réponse faible. {} cibles conviennent à ces yeux."
  "A short check": "Une courte vérification"
  "A check was asked for.": "Une vérification a été demandée."
  "You seem to be looking at a key, but it cannot be told which.":
    "Vous semblez regarder une touche, mais on ne distingue pas laquelle."
  "Many keys seem to be wrong.": "Beaucoup de touches semblent fausses."
  "This kind of flicker needs a check at each start.":
    "Ce type de clignotement demande une vérification à chaque démarrage."
  "Please look at each key that is marked. Your text is kept.":
    "Regardez chaque touche marquée. Votre texte est conservé."
  "Checked": "Vérifié"
  "Thank you. You can go on writing.": "Merci. Vous pouvez continuer à écrire."
  "The check failed": "La vérification a échoué"
  "A carer is being called. The check is tried again in a minute, or with Space.":
    "Un aidant est appelé. La vérification reprend dans une minute, ou avec Espace."
  "C cancels the check.": "C annule la vérification."
  "A takes the other amplifier.": "A prend l'autre amplificateur."
  "HELP CALLED   ·   Carer: press Space to clear":
    "APPEL À L'AIDE   ·   Aidant : appuyez sur Espace pour l'arrêter"
  "ALARM   ·   Carer: press Space to clear":
    "ALARME   ·   Aidant : appuyez sur Espace pour l'arrêter"
  "ALARM   ·   Carer: press Space to clear   ·   All well? Look at “end alarm”":
    "ALARME   ·   Aidant : appuyez sur Espace pour l'arrêter   ·   Tout va bien ? Regardez « fin d'alarme »"
  "Enter key": "Entrée"
  "{} starts.  Esc stops the flicker.  Q quits.":
    "{} démarre.  Échap arrête le clignotement.  Q quitte."
  "{} goes on.  Q quits.": "{} reprend.  Q quitte."
  "{} tries again.  Q quits.": "{} réessaie.  Q quitte."
  "A carer is being called. The check is tried again in a minute, or with {}.":
    "Un aidant est appelé. La vérification reprend dans une minute, ou avec {}."
  "HELP CALLED   ·   Carer: press {} to clear":
    "APPEL À L'AIDE   ·   Aidant : appuyez sur {} pour l'arrêter"
  "ALARM   ·   Carer: press {} to clear": "ALARME   ·   Aidant : appuyez sur {} pour l'arrêter"
  "ALARM   ·   Carer: press {} to clear   ·   All well? Look at “end alarm”":
    "ALARME   ·   Aidant : appuyez sur {} pour l'arrêter   ·   Tout va bien ? Regardez « fin d'alarme »"
  "Nothing was typed. Look at a key until its bar shows, then press":
    "Rien n'a été écrit. Regardez une touche jusqu'à voir sa barre, puis appuyez"
  "Press again for: {}": "Appuyez encore pour : {}"
  "Asleep. Choose the wake key to go on": "En veille. Choisissez « réveil » pour continuer"
  "Choose the phrase that is to be removed": "Choisissez la phrase à retirer"
  "Step {} s  ·  Volume {}": "Pas {} s  ·  Volume {}"
  "The switch cannot be heard: start the speller anew.":
    "Le contacteur n'est pas détecté : relancez le programme."
  "The switch cannot be heard: click on the keyboard.":
    "Le contacteur n'est pas détecté : cliquez sur le clavier."
  "The switch is held down: let go of it, or move it.":
    "Le contacteur reste enfoncé : relâchez-le ou déplacez-le."
  "Calibrated": "Étalonné"
  "Calibration failed": "Échec de l'étalonnage"
  "It goes on in a moment.  Esc pauses.": "Reprise dans un instant.  Échap met en pause."
  "Space tries again.  Q quits.": "Espace réessaie.  Q quitte."
  "Copy finished": "Copie terminée"
  "Finished": "Terminé"
  "Thank you.": "Merci."
  "clear line": "effacer la ligne"
  "change a word": "changer un mot"
  "documents": "mes textes"
  "pain": "douleur"
  "move me": "position"
  "talk / write": "parler / écrire"
  "room": "chambre"
  "computer": "ordinateur"
  "earlier": "avant"
  "later": "après"
  "delete one": "en supprimer un"
  "insert before": "insérer avant"
  "read aloud": "lire à voix haute"
  "new document": "nouveau texte"
  "new paragraph": "nouveau paragraphe"
  "changed": "changé"
  "cancel": "annuler"
  "page up": "page précédente"
  "page down": "page suivante"
  "copy": "copier"
  "paste": "coller"
  "Tab back": "Tab arrière"
  "Return": "Entrée"
  "select all": "tout sélectionner"
  "next window": "autre fenêtre"
  "A document is always saved": "Un texte est toujours enregistré"
  "A document: it is saved, and is not spoken": "Un texte : il est enregistré, et n'est pas dit"
  "Look at the word that is to be replaced": "Regardez le mot à remplacer"
  "Look at the word that is to be deleted": "Regardez le mot à supprimer"
  "Look at the word before which you want to write": "Regardez le mot avant lequel écrire"
  "Write what belongs here, and then select ↵": "Écrivez ce qui va ici, puis choisissez ↵"
  "{}? Confirm it with ✓, or cancel": "{} ? Confirmez avec ✓, ou annulez"
  "waiting": "en attente"
  "it did not work": "cela n'a pas marché"
  "done": "c'est fait"
  "still running": "toujours en cours"
  "sent, but nothing has changed": "envoyé, mais rien n'a changé"
  "on": "allumé"
  "off": "éteint"
  "open": "ouvert"
  "opening": "s'ouvre"
  "closed": "fermé"
  "closing": "se ferme"
  "locked": "verrouillé"
  "unlocked": "déverrouillé"
  "My {} hurts": "J'ai mal {}"
  ", {} out of 10": ", {} sur 10"
  "no number": "sans note"
  "head": "à la tête"
  "mouth": "à la bouche"
  "throat": "à la gorge"
  "neck": "au cou"
  "chest": "à la poitrine"
  "belly": "au ventre"
  "back": "au dos"
  "bottom": "aux fesses"
  "left shoulder": "à l'épaule gauche"
  "left arm": "au bras gauche"
  "left hand": "à la main gauche"
  "left hip": "à la hanche gauche"
  "left leg": "à la jambe gauche"
  "left foot": "au pied gauche"
  "left eye": "à l'œil gauche"
  "left ear": "à l'oreille gauche"
  "right shoulder": "à l'épaule droite"
  "right arm": "au bras droit"
  "right hand": "à la main droite"
  "right hip": "à la hanche droite"
  "right leg": "à la jambe droite"
  "right foot": "au pied droit"
  "right eye": "à l'œil droit"
  "right ear": "à l'oreille droite"
  "Turn me to the left": "Tournez-moi à gauche"
  "Turn me to the right": "Tournez-moi à droite"
  "Raise my head": "Relevez ma tête"
  "Lower my head": "Baissez ma tête"
  "Sit me up": "Asseyez-moi"
  "Lay me flat": "Allongez-moi"
  "Move my left arm": "Bougez mon bras gauche"
  "Move my right arm": "Bougez mon bras droit"
  "Move my left leg": "Bougez ma jambe gauche"
  "Move my right leg": "Bougez ma jambe droite"
  "Straighten my pillow": "Arrangez mon oreiller"
  "Pull me up the bed": "Remontez-moi dans le lit"
  "A little more": "Encore un peu"
  "Not so far": "Pas autant"
  "Stop": "Arrêtez"
  "That is good": "C'est bien comme ça"
care: >
  aspirer aspiration douleur glaires étouffe salive respirer tourner redresser remonter réinstaller
  oreiller coussin bassin urinal toilettes pipi uriner crampe crampes gratte démange soif
  respirateur masque canule trachéotomie trachéo sécrétions encombré encombrée tousser toux avaler
  déglutition oxygène ventilation VNI aérosol tuyau fauteuil lève-personne sangle transfert
  recoucher allonger étirer plier essuyer collyre gouttes antalgique calmant comprimé médicaments
  sonde gastrostomie seringue gélifiée épaississant selles constipation diarrhée ballonnements
  protection alèse nausée vomir vertiges fièvre frissons escarre rougeur spasticité spasmes raideur
  fourmillements engourdi gonflé démangeaisons reflux insomnie angoisse essoufflement nuque talon
  coccyx hanche mollet coude toilette douche raser rincer brumisateur pommade masser bouillotte
  couverture drap matelas appui-tête repose-pieds dossier minerve attelle sonnette ballonnet
  humidificateur saturation tension compresse pansement patch laxatif lavement suppositoire
  somnifère morphine riluzole baclofène scopolamine paracétamol antibiotique ordonnance infirmière
  aide-soignante auxiliaire kiné orthophoniste ergothérapeute neurologue pneumologue palliatifs
  ambulance électrodes SLA
# Slurs and obscenities, which are offered only to a person who has written them.
unoffered: >
  nègre nègres négresse négresses négro négros negro négrillon négrillons négrillonne nigger nigga
  bamboula bamboulas bougnoule bougnoules bougnoul bougnouls bicot bicots crouille crouilles
  crouillat moricaud moricaude moricauds beurette beurettes muzz youpin youpins youpine youpines
  youtre youtres juiverie chinetoque chinetoques chintok niakoué niakoués niakouée bridés rital
  ritals ritale polack polacks polaque polaques boche boches chleuhs espingouin espingouins
  romanichel romanichels romanichelle romano romanos babtou babtous métèque métèques sous-race
  sous-homme sous-hommes pédé pédés pd pédéraste pédérastes tarlouze tarlouzes tarlouse tarlouses
  tantouze tantouzes tantouse tafiole tafioles fiotte fiottes lopette lopettes tapette tapettes
  gouine gouines gouinasse gouinasses travelo travelos mongolien mongoliens mongolienne mongoliennes
  gogol gogols gogole triso trisos attardé attardée attardés attardées pute putes putain putains
  putasse putasses fdp salope salopes salopard salopards salaud salauds connard connards connasse
  connasses conasse pétasse pétasses poufiasse poufiasses pouffiasse pouffiasses grognasse
  grognasses catin catins bâtard bâtards bâtarde bâtardes batard batards enfoiré enfoirés enfoirée
  enfoirées enculé enculés enculée enculées enculer encule encules enculent enculeur enculeurs nique
  niques niquer niquez niquent niqué niquée niqués niquées ntm baiseur baiseurs baiseuse baise
  baisent baisé baisée baisable bite bites teub zob chibre couille couilles foufoune foufounes
  chagatte branler branle branles branlette branlettes branleur branleurs branleuse suceur suceuse
  suceuses partouze partouzes trouduc trouducs fuck fucking
talk: |
  Tu peux me tourner sur le côté?
  Je suis mal installé.
  Je suis bien installée, merci.
  Remonte un peu la tête du lit.
  Je voudrais aller dans mon fauteuil.
  J'aimerais me recoucher.
  Ma tête penche à gauche.
  Mets-moi un coussin sous les genoux.
  Je glisse, pouvez-vous me redresser?
  Mon bras droit est coincé.
  Il y a un pli dans le drap.
  Remettez-moi sur le dos, s'il vous plaît.
  J'ai besoin de changer de position.
  Déplie-moi les doigts doucement.
  Un peu plus haut, s'il te plaît.
  Baisse le dossier.
  J'ai des fourmis dans la jambe.
  Comme ça, c'est parfait.
  Il faut m'aspirer.
  Pouvez-vous aspirer dans la bouche?
  J'ai du mal à respirer.
  J'étouffe, viens vite!
  J'ai des glaires dans la gorge.
  Le masque fuit près du nez.
  Il y a de l'eau dans le tuyau.
  Je n'arrive pas à tousser.
  La canule me gêne.
  Essuie-moi la bouche, s'il te plaît.
  J'ai trop de salive aujourd'hui.
  Je respire mieux maintenant.
  J'ai très mal au dos.
  J'ai mal à la tête depuis ce matin.
  J'ai une crampe au mollet.
  Attention, vous me faites mal.
  La douleur est de plus en plus forte.
  Je n'ai plus mal.
  Tu peux me masser les épaules?
  J'ai le nez qui gratte.
  Gratte-moi derrière l'oreille.
  J'ai les yeux qui piquent.
  J'ai envie de vomir.
  J'ai la tête qui tourne.
  Je crois que j'ai de la fièvre.
  J'ai mal au ventre.
  Regardez mon talon, ça me brûle.
  Je ne me sens pas bien.
  J'ai besoin d'aller aux toilettes.
  J'ai envie de faire pipi.
  Apportez-moi le bassin, s'il vous plaît.
  Ça y est, j'ai fini.
  Il faut changer ma protection.
  Je ne suis pas allé à la selle.
  La poche est pleine.
  Vérifiez que la sonde n'est pas bouchée.
  Je voudrais prendre une douche.
  Tu peux me laver les cheveux?
  L'eau est trop chaude.
  On n'a pas brossé mes dents.
  Passe-moi un gant sur le visage.
  Mets-moi de la crème sur les mains.
  Pouvez-vous me raser ce matin?
  Il faudrait me couper les ongles.
  Je veux mettre mon pull gris.
  Enlève-moi mes chaussures.
  On fera la toilette plus tard.
  J'ai soif.
  Je n'ai pas très faim.
  Je voudrais un peu d'eau gélifiée.
  J'ai la bouche sèche.
  J'ai assez mangé, merci.
  Je n'arrive pas à avaler.
  L'alimentation passe trop vite.
  N'oubliez pas de rincer la sonde.
  Fais-moi goûter une petite cuillère.
  J'ai froid aux pieds.
  J'ai beaucoup trop chaud.
  Rajoute une couverture, s'il te plaît.
  Tu peux ouvrir la fenêtre?
  Fermez la porte, il y a un courant d'air.
  Monte un peu le chauffage.
  Je transpire, enlève la couette.
  Je ne vois pas bien l'écran.
  La batterie est presque vide.
  Pourquoi est-ce que la machine sonne?
  Pense à recharger le fauteuil.
  Mets-moi mes lunettes.
  La sonnette ne marche plus.
  Le casque me serre trop.
  Il faut redémarrer l'ordinateur.
  Est-ce que le respirateur est bien branché?
  Prenez plutôt le lève-personne.
  Donnez-moi quelque chose contre la douleur.
  Est-ce que j'ai eu mes médicaments?
  C'est l'heure de mes gouttes.
  À quoi sert ce comprimé?
  Je ne supporte pas ce traitement.
  Il faut renouveler l'ordonnance.
  Appelle le médecin tout de suite.
  Je ne veux pas aller à l'hôpital.
  À quelle heure passe l'infirmière?
  Le kiné vient cet après-midi.
  Qui est là cette nuit?
  Je suis fatigué, je vais dormir.
  Je suis fatiguée, on fait une pause.
  Je n'ai pas fermé l'œil de la nuit.
  Éteins la lumière et ferme les volets.
  Réveille-moi dans une heure.
  Je vais faire une petite sieste.
  Aidez-moi, c'est urgent!
  Bonjour, tu as bien dormi?
  Salut, comment ça va?
  Bonjour madame, comment allez-vous?
  Bonsoir, entrez, je vous en prie.
  Bonne nuit, fais de beaux rêves.
  Ça me fait plaisir de te voir.
  Ça fait longtemps, dis donc!
  Ravi de faire votre connaissance.
  Coucou, quoi de neuf?
  Au revoir et à bientôt.
  À demain, rentre bien.
  À tout à l'heure.
  Je vous souhaite une bonne journée.
  Bonne soirée et bon week-end!
  Embrasse tout le monde pour moi.
  Gros bisous, prends soin de toi.
  Joyeux anniversaire, ma chérie!
  Joyeux Noël à tous!
  Bonne année et surtout bonne santé!
  Bravo, toutes mes félicitations!
  Bon courage pour demain.
  Amusez-vous bien!
  Bon appétit, ne m'attendez pas.
  Merci beaucoup pour ton aide.
  Merci d'être venu me voir.
  C'est très gentil de votre part.
  Je vous remercie pour votre patience.
  Merci pour tout ce que tu fais.
  Heureusement que tu es là.
  De rien, c'est normal.
  Je suis vraiment désolé.
  Pardon, je ne voulais pas te blesser.
  Excusez-moi de vous déranger.
  Ce n'est pas grave.
  Oui, je veux bien.
  Non merci, pas maintenant.
  D'accord, on fait comme ça.
  Bien sûr, avec plaisir.
  Je ne sais pas encore.
  Je ne pense pas.
  Ça m'est égal, choisis.
  Tu as tout à fait raison.
  Je ne suis pas d'accord.
  Oui, c'est exactement ça.
  Laisse-moi réfléchir.
  Peut-être une autre fois.
  Il n'en est pas question!
  Ce n'est pas la peine.
  Ça dépend des jours.
  Comme tu veux.
  Moi aussi, évidemment.
  Pourquoi pas, on verra bien.
  Ça suffit pour aujourd'hui.
  Tant pis, laisse tomber.
  Pas de problème, tout va bien.
  Attends, je suis en train d'écrire.
  Laissez-moi finir ma phrase.
  Je me suis trompé de lettre.
  Tu peux répéter?
  Je n'ai pas compris.
  Parlez-moi directement, s'il vous plaît.
  J'entends bien et je comprends tout.
  Pose-moi des questions simples.
  J'ai quelque chose à te dire.
  Je peux vous poser une question?
  Pourriez-vous m'expliquer ce qui se passe?
  C'était pour rire!
  Ça va plutôt bien aujourd'hui.
  Je n'ai pas trop le moral.
  Je t'aime, mon amour.
  Je vous aime très fort.
  Tu me manques beaucoup.
  Je suis fier de toi.
  Je suis contente que tu sois là.
  Je me sens un peu triste.
  J'ai peur, reste avec moi.
  Ne t'inquiète pas pour moi.
  Je me fais du souci pour elle.
  Je m'ennuie un peu.
  Ça m'énerve, j'en ai marre.
  Je ne t'en veux pas.
  J'ai besoin d'un moment de calme.
  Ne pars pas tout de suite.
  Prends-moi dans tes bras.
  Donne-moi la main.
  Je me sens mieux qu'hier.
  J'ai hâte de les voir.
  Parfois, c'est vraiment dur.
  Je n'ai pas envie d'en parler.
  Tu me fais toujours rire.
  Je pense souvent à vous.
  Ça va aller, on va y arriver.
  Ça m'a fait du bien.
  Quelle heure est-il?
  On est quel jour?
  Tu as passé une bonne journée?
  Qu'est-ce que tu fais demain?
  Quand est-ce que tu reviens?
  Où étais-tu ce matin?
  C'était qui au téléphone?
  Qu'est-ce qui s'est passé?
  Tu vas où?
  Pourquoi tu ne m'as rien dit?
  Tu as cinq minutes?
  Ça va prendre combien de temps?
  Est-ce qu'il y a du courrier?
  Comment ça se passe au travail?
  Vous avez passé de bonnes vacances?
  Vous habitez loin d'ici?
  Comment vous appelez-vous?
  Voulez-vous boire un café?
  Qu'est-ce que tu en penses?
  Tu sais où est mon portable?
  Vous avez déjà mangé?
  De quoi vous parlez?
  Qu'est-ce qui ne va pas?
  Lequel tu préfères?
  Quel âge a votre fils?
  Les enfants rentrent à quelle heure?
  C'était bien, l'école?
  Tu as fait tes devoirs?
  Ma fille vient déjeuner dimanche.
  Mon fils a trouvé un appartement.
  J'aimerais voir mes petits-enfants.
  Tu peux appeler ma sœur?
  Tu as des nouvelles de ton frère?
  Demandez à ma femme, elle est au courant.
  Mon mari ne va pas tarder.
  Comment vont tes parents?
  Comme tu as grandi!
  Montre-moi les photos du mariage.
  Dis-lui que je vais bien.
  Envoie-lui un message de ma part.
  Le bébé ressemble à son père.
  Il faut sortir le chien.
  Le chat veut rentrer.
  Toi aussi, tu dois te reposer.
  J'adore quand toute la famille est là.
  Va demander à maman ou à papa.
  J'ai envie de prendre l'air.
  On va faire un tour au parc?
  Si on allait dans le jardin?
  Qu'est-ce qu'on fait ce week-end?
  Cet été, je voudrais voir la mer.
  On pourrait inviter des amis.
  J'ai rendez-vous la semaine prochaine.
  On peut reporter à jeudi?
  Lundi matin, ça me va.
  Il faut qu'on parte avant midi.
  On y va en voiture?
  Est-ce que c'est accessible en fauteuil?
  Je préfère rester à la maison.
  Je ne veux voir personne aujourd'hui.
  Samedi, on fait la fête chez nous.
  Je viendrai si je suis en forme.
  Allume la télé, s'il te plaît.
  Qu'est-ce qu'il y a ce soir?
  Je voudrais regarder les infos.
  Tu peux changer de chaîne?
  Monte le son, je n'entends rien.
  La radio est trop forte.
  On regarde un film ensemble?
  J'ai déjà vu cet épisode.
  Le match commence à quelle heure?
  Qui a gagné hier soir?
  Mets un peu de musique.
  C'est ma chanson préférée.
  Tu veux bien me lire le journal?
  Ce livre est passionnant.
  On joue aux cartes?
  Raconte-moi ta semaine.
  Quel temps fait-il dehors?
  Il fait beau, profitons-en!
  On dirait qu'il va pleuvoir.
  Il y a beaucoup de vent.
  Ils annoncent de la neige pour demain.
  Mets-moi un peu au soleil.
  Prends ton manteau, il fait froid.
  Il fait déjà nuit.
  Tu as entendu l'orage?
  Vivement le printemps!
  Tu vas faire les courses?
  Achète du pain et du fromage.
  Il n'y a plus de lait.
  Combien ça coûte?
  C'est beaucoup trop cher.
  Tu peux le commander sur Internet.
  Il me faut un nouveau pantalon.
  Je voudrais lui offrir un cadeau.
  Est-ce que la facture est payée?
  Prends de l'argent dans mon sac.
  Le colis est arrivé?
  Il faut envoyer les papiers à la mutuelle.
  Qu'est-ce qu'on mange ce soir?
  Ça sent bon dans la cuisine!
  Il reste du gâteau au chocolat.
  Tu pourrais faire une soupe de légumes.
  Ouvre une bonne bouteille de vin.
  Je trouve ça très joli.
  Ça ne me plaît pas du tout.
  Tu es belle comme ça.
  Cette couleur te va bien.
  À mon avis, il a tort.
  C'est très important pour moi.
  C'est à moi de décider.
  C'est une très bonne idée.
  Ce n'est pas possible!
  La politique, ça ne m'intéresse plus.
  C'est dommage qu'elle ne vienne pas.
  À ta place, j'attendrais un peu.
  J'espère que ça va marcher.
  C'est plus facile à dire qu'à faire.
  Franchement, ce n'est pas mal.
  Une amie est passée hier.
  On a bien rigolé.
  J'ai fait un drôle de rêve.
  Ce matin, nous sommes allés au marché.
  La voisine m'a apporté des fleurs.
  J'ai oublié de te le dire.
  Il m'a dit qu'il serait en retard.
  Finalement, ils n'ont pas pu venir.
  Tu te souviens de notre premier voyage?
  Quand j'étais jeune, j'habitais à la campagne.
  J'ai passé un très bon moment.
  Je viens de lire ton message.
  Quelque chose est tombé par terre.
  Il y avait du monde en ville.
  Viens t'asseoir à côté de moi.
  Mettez-vous en face de moi.
  Fais-moi penser à le rappeler.
  Tu peux me rendre un service?
  Pose ça sur la table.
  N'oublie pas tes clés.
  Préviens-moi quand tu arrives.
  Il faudrait arroser les plantes.
  Prenez votre temps, rien ne presse.
