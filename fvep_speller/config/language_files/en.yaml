# English. Model-written.
# keyboard/prediction/language.py explains the keys.
model: HuggingFaceTB/SmolLM2-135M
name: English
voice: en_US-ljspeech-medium
clitics: s t d m ll re ve am all clock
capitalised: >
  I I'm I'll I'd I've Monday Tuesday Wednesday Thursday Friday Saturday Sunday January February
  April June July August September October November December Christmas Easter Thanksgiving English
  British American Chinese Russian German French Australian Indian Japanese Spanish Italian Jewish
  Scottish Irish Greek Korean Dutch Israeli Saudi Turkish Brazilian Egyptian Swedish Swiss Ukrainian
  Iranian Welsh Syrian Palestinian Nigerian Portuguese Pakistani Islamic Olympic Atlantic Arctic
  Caribbean London Berlin Oxford Shanghai Japan Wales Michigan
  Nigeria UK USA NHS iPhone iPad
phrases: |
  yes
  no
  I am in pain
  suction, please
  turn me, please
  I cannot breathe well
  I am thirsty
  I need the toilet
  I am too hot
  I am too cold
  I have an itch
  wipe my eyes
  I am tired
  please wait
  thank you
  I love you
urgent: |
  suction, please
  I cannot breathe well
care: >
  suction reposition uncomfortable pillow toilet commode bedpan urinal hoist sling catheter BiPAP
  ventilator mask saliva mucus phlegm secretions cough choking breathless swallow itch itchy itches
  scratch cramp cramps spasm spasms stiff sore numb ache aching thirsty wheelchair blanket cushion
  recline tilt upright straighten loosen tighten wipe swab drooling trach tracheostomy tubing oxygen
  nebulizer humidifier PEG flush syringe formula carer carers caregiver caregivers nurse aide ALS
  MND baclofen riluzole morphine painkiller painkillers Tylenol paracetamol ibuprofen meds dose
  refill laxative constipated constipation diarrhea bowel bladder pee poop urinate urine nausea
  nauseous dizzy bloated heartburn reflux vomit burp swollen swelling tingling twitching throbbing
  pinching rubbing chafing rash redness blister bedsore tailbone buttocks groin armpit calf thigh
  shin ankle heels elbow wrist eyelid nostril scalp gums headrest footrest armrest recliner mattress
  bedrail wedge Hoyer splint brace collar strap straps washcloth flannel wipes tissues lotion
  moisturizer ointment Vaseline balm mouthwash toothbrush deodorant shave pajamas pad diaper
  incontinence suctioning suctioned repositioning repositioned Yankauer cannula cuff deflate inflate
  stoma airway mouthpiece oximeter saturation saline inhaler CPAP NIV Ambu trachy nebuliser sputum
  congested wheezing gagging aspiration pneumonia UTI thrush feverish shivering sweaty clammy drowsy
  fatigue insomnia panicky claustrophobic lightheaded blurry spasticity stiffness numbness
  fasciculations contracture edema dysphagia bulbar dehydrated thickener thickened pureed sip straw
  bolus gastrostomy suppository enema softener senna MiraLAX Movicol lactulose gauze dressing
  bandage eyedrops earwax glycopyrrolate scopolamine hyoscine atropine amitriptyline gabapentin
  pregabalin tizanidine lorazepam Ativan diazepam midazolam oxycodone fentanyl Oramorph lidocaine
  acetaminophen edaravone Radicava Rilutek Nuedexta tofersen mexiletine Botox melatonin sertraline
  omeprazole ondansetron guaifenesin carbocisteine albuterol antibiotics antacid antihistamine
  neurologist pulmonologist physio physiotherapist dietitian pharmacist GP hospice palliative
  respite DNR resuscitate suprapubic Foley electrode electrodes headset EEG calibrate recalibrate
  letterboard
# Slurs and obscenities, which are offered only to a person who has written them.
unoffered: >
  abbo abbos abo abos arsehole arseholes assfuck assfucker asshole assholes asswipe asswipes batshit
  battyboy beaner beaners bellend bellends bitch bitched bitches bitching bitchy blowjob blowjobs
  boong boongs bulldyke bulldykes bullshit bullshitting buttfuck buttfucker chinaman chinamen chink
  chinks chinky clusterfuck cocksucker cocksuckers cocksucking coolie coolies coon coons cumdump
  cumshot cumshots cumslut cunt cunts cunting cunty dago dagoes dagos darkie darkies darky dickhead
  dickheads dipshit dipshits dothead dumbfuck dyke dykes fag faggot faggots faggotry faggy fags fck
  fcking fuck fuckboy fucked fucker fuckers fuckface fuckhead fuckin fucking fucks fucktard
  fucktards fuckup fuckwit fuckwits fudgepacker fuk fuking gangbang gangbanged gangbangs golliwog
  golliwogs gook gooks gyp gypped gyppo gyppos halfbreed halfbreeds handjob handjobs heeb heebs homo
  homos honkies honky horseshit hymie injun injuns jap japs jewboy jigaboo jigaboos jizz kaffir
  kaffirs kike kikes knobhead kraut krauts kyke ladyboy ladyboys lesbo lesbos lezzie libtard
  libtards midget midgets milf milfs mong mongoloid mongoloids mongs motherfucker motherfuckers
  motherfuckin motherfucking mulatto mulattoes muzzie muzzies negress negro negroes negroid negros
  nigga niggas niggaz nigger niggers niglet paki pakis pickaninnies pickaninny pikey pikeys polack
  polacks poofter poofters pussies pussy raghead ragheads redskin redskins retard retarded retards
  rimjob sambo sandnigger sandniggers shemale shemales shit shitbag shite shithead shitheads
  shithole shitholes shits shitted shitter shitting shitty skank skanks skanky slut sluts slutty
  sodomite sodomites spaz spazz spic spick spics squaw squaws tard tards thot thots titties
  towelhead towelheads trannies tranny troon troons twat twats wank wanked wanker wankers wanking
  wetback wetbacks whitey whore whores whoring wigger wiggers wog wogs wop wops yid yids zipperhead
talk: |
  I need suction, please.
  Can you suction my mouth again?
  There's mucus stuck in my throat.
  I need the cough assist.
  Please go a little deeper this time.
  I'm having trouble breathing.
  I can't get enough air.
  My mask is leaking near my eye.
  Can you loosen the top strap?
  Please put my BiPAP on.
  Take the mask off for a minute.
  There's water in the tubing.
  Why is the ventilator beeping?
  Could you check my oxygen level?
  My chest feels tight this morning.
  I'm breathing much better now.
  I think the hose came loose.
  Is the backup battery charged?
  The humidifier is almost empty.
  My trach ties are too tight.
  When was the filter last changed?
  I'd like the nebulizer before bed.
  I get short of breath lying flat.
  Help, I'm choking!
  Call an ambulance right now.
  Something is wrong, get the nurse.
  I don't want to go to the hospital.
  Please stay until I catch my breath.
  Can you wipe my chin?
  I have too much saliva today.
  Please turn me onto my left side.
  I want to lie on my back.
  Can you sit me up a bit?
  I need to change position.
  I'm sliding down in the chair.
  Could you pull me up the bed?
  Raise my head a little more.
  Please lower my feet.
  My arm is stuck under the blanket.
  Put a pillow between my knees.
  Can you straighten my fingers?
  My head is falling to the right.
  I need my neck brace.
  Tilt the chair back, please.
  My foot slipped off the footrest.
  Could you move my hand onto my lap?
  I'm leaning too far forward.
  My ear is folded over.
  There's a wrinkle in the sheet.
  That's much more comfortable, thank you.
  I'm not comfortable like this.
  Please bend my knees.
  Can you reposition my hips?
  Be careful with my shoulder.
  Roll me toward the window.
  I'd like to get out of bed.
  I want to sit in the recliner.
  We need two people for the transfer.
  The sling is pinching my leg.
  Go slowly with the hoist.
  Are the brakes on?
  Please support my head when you lift me.
  Can we do my stretches now?
  Keep my heels off the mattress.
  Take that cushion away, please.
  Could you uncross my ankles?
  A little higher, please.
  Down a bit and to the left.
  Leave it just like that.
  I've been sitting here too long.
  My back hurts.
  I have a terrible headache.
  I'm in a lot of pain.
  The pain is about a six.
  It hurts when you move my arm.
  I have a cramp in my calf.
  My legs are really stiff today.
  Can you rub my neck?
  It's a sharp pain in my side.
  It's more of a dull ache.
  It started about an hour ago.
  The pain is getting worse.
  It doesn't hurt anymore.
  Stop, that hurts!
  My tailbone is sore.
  Could you check my skin for redness?
  My feet look swollen.
  I have pins and needles in my hand.
  Would you massage my shoulders?
  I'd like the heating pad.
  Can I have an ice pack?
  My nose itches.
  Please scratch behind my right ear.
  There's something in my eye.
  My eyes are dry and burning.
  I need my eye drops.
  I feel dizzy.
  I feel sick to my stomach.
  I think I'm going to throw up.
  Do I have a fever?
  I might be getting a cold.
  The spasms were bad last night.
  I think I have a toothache.
  This rash is driving me crazy.
  I feel weaker than I did yesterday.
  I need to go to the bathroom.
  I need the toilet.
  I have to pee.
  Can you bring the bedpan?
  Please help me onto the commode.
  I'm not finished yet.
  I'm done, you can come in.
  I think my pad is wet.
  I need to be changed.
  Sorry, I had an accident.
  Could you empty the catheter bag?
  I don't think it's draining.
  It burns when I urinate.
  I've been constipated for three days.
  I may need a laxative tonight.
  I need the loo before we leave.
  Could I have some privacy, please?
  I've got a bit of diarrhea.
  I need to have a bowel movement.
  Please make sure I'm clean and dry.
  I'd like a shower today.
  Just a quick wash this morning.
  Can you wash my hair?
  The water is too hot.
  I've got soap in my eyes.
  Please dry between my toes.
  Could you brush my teeth?
  I need some lip balm.
  My mouth is very dry.
  Can you swab my mouth?
  Please wipe my face with a warm cloth.
  I need to blow my nose.
  My nails need cutting.
  I could use a shave.
  Would you comb my hair back?
  Put some lotion on my elbows.
  Don't forget the deodorant.
  I want to get dressed now.
  I'd like to wear the blue sweater.
  These pants are too tight.
  Can you take my shoes off?
  My sleeve is twisted.
  I need a clean shirt.
  Could you do my makeup?
  Please clean my glasses.
  The sheets need changing.
  Where are my warm socks?
  I want my pajamas on.
  I'm hungry.
  I'm really thirsty.
  Can I have some water?
  I'd love a cup of tea.
  Just a taste of coffee, please.
  Use a straw, it's easier.
  Smaller bites, please.
  Give me time to swallow.
  That needs to be thicker.
  Could you mash it up more?
  I've had enough, thanks.
  I'm not hungry right now.
  Is it time for my feed?
  Please flush my feeding tube.
  The pump is running too fast.
  Can you stop the feed for a while?
  I feel full and bloated.
  My tube is leaking again.
  Keep me upright after lunch.
  We're running low on formula.
  Could I have some ice chips?
  Let the soup cool down first.
  I'd like some more yogurt.
  It went down the wrong way.
  I can't chew that.
  Maybe a little applesauce later.
  I'm cold.
  I'm too hot.
  Can I have another blanket?
  Please take the covers off.
  My hands are freezing.
  Could you turn the fan on?
  Turn up the heat a little.
  Can you open the window?
  Please close the door, there's a draft.
  I'm sweating under all this.
  Is the air conditioning on?
  I need some fresh air.
  The sun is in my eyes.
  It's too bright in here.
  Could I have a hot water bottle?
  Put a cool towel on my forehead.
  Can you move the screen closer?
  I can't see the whole keyboard.
  Please plug in my computer.
  The battery is getting low.
  My wheelchair needs charging.
  The headset feels too tight.
  I think an electrode is loose.
  We need to calibrate again.
  It keeps picking the wrong letter.
  Try turning it off and on.
  Let's use the letter board.
  I can't reach my call button.
  Is the alarm switched on?
  The air mattress is going flat.
  Please don't unplug that.
  Can you take the cap off now?
  My splint is rubbing my wrist.
  Did you pack the suction machine?
  We need to order more gloves.
  Who do we call to fix the lift?
  Please put my hearing aids in.
  My eyes need a break.
  Could you fasten my seat belt?
  Bring the charger just in case.
  Is it time for my medicine?
  I need something for the pain.
  Did I get my morning pills?
  When is my next dose?
  I've already had that one.
  What is this medication for?
  Does it have any side effects?
  It makes me too sleepy.
  The new tablets seem to help.
  I don't want any morphine yet.
  Can we increase the baclofen?
  Please pick up my prescription.
  We need a refill by Friday.
  Check my allergies first, please.
  Could you change my patch?
  I'd like to try half a dose.
  It's starting to wear off.
  Can I have something for anxiety?
  I want to talk to the doctor.
  What time is the nurse coming?
  When is my next appointment?
  Please take my blood pressure.
  Are the test results back?
  I'd like a second opinion.
  What are my options?
  What happens if I say no?
  I want to update my care plan.
  Please read my advance directive.
  Can you ring the GP tomorrow?
  Is the physio coming this week?
  Ask the therapist about a new cushion.
  Which carer is on tonight?
  The new caregiver is very gentle.
  Please wash your hands first.
  Tell me before you move me.
  I can feel everything, so be gentle.
  Could you show them how we do it?
  The dressing needs to be changed.
  I'd like to hear about palliative care.
  Have I had my flu shot?
  I'm tired.
  I want to go to bed.
  I need to rest for a while.
  I'm going to take a nap.
  Wake me up in an hour.
  I can't sleep.
  I didn't sleep well last night.
  I slept much better, thanks.
  Please turn off the light.
  Leave the door open a crack.
  Can you draw the curtains?
  Will you check on me later?
  I'm not ready for bed yet.
  Let me sleep in tomorrow.
  I had a bad dream.
  Could you flip my pillow over?
  Please turn me every two hours.
  The noise kept me awake.
  Stay with me until I fall asleep.
  I'm awake, just resting my eyes.
  Please don't leave me alone.
  I'm too exhausted for visitors today.
  Hello, how are you?
  Good morning, did you sleep well?
  Good afternoon, everyone.
  Good evening, come on in.
  Hi, it's so good to see you!
  Hey, what's up?
  How are you doing today?
  How was your day?
  How have you been?
  It's nice to meet you.
  Welcome home, I missed you.
  Look who's here!
  I haven't seen you in ages.
  What a lovely surprise!
  Have a seat and tell me everything.
  Make yourself at home.
  How's it going?
  What have you been up to?
  Did you have a good weekend?
  I'm glad you could come.
  Goodbye for now.
  See you tomorrow.
  See you next week.
  Good night, sweet dreams.
  Have a great day!
  Take care of yourself.
  Drive safely.
  Come back soon.
  Let me know when you get home.
  Do you have to go already?
  I'll talk to you later.
  Say hello to everyone for me.
  Have a safe trip.
  Bye, have fun!
  It was great talking to you.
  Enjoy the rest of your evening.
  Yes, please.
  No, thank you.
  Yes, that's right.
  No, that's not what I meant.
  I don't know.
  I'm not sure yet.
  I think so.
  I don't think so.
  Maybe later.
  Not right now.
  Of course you can.
  Sure, why not?
  Okay, sounds good.
  That's fine with me.
  I don't mind either way.
  It's up to you.
  Let me think about it.
  I'd rather not.
  Absolutely not.
  Yeah, I know what you mean.
  I guess we'll find out.
  It depends on the weather.
  The first one, please.
  No, the other one.
  Both, if that's okay.
  Neither of them, really.
  Just a little bit.
  That's enough for now.
  I've changed my mind.
  Never mind, it's not important.
  It doesn't matter.
  No problem at all.
  Don't worry about it.
  I have no idea.
  I can't remember.
  Oh, now I understand.
  That makes sense.
  Exactly what I was thinking.
  Probably not until tomorrow.
  I hope so too.
  Whenever you're ready.
  I'm fine, how about you?
  Not too bad, thanks.
  Pretty good, actually.
  I've had better days.
  Same as usual.
  Nothing much, just thinking.
  All right, go ahead.
  Fair enough.
  Well, it's worth a try.
  Please wait, I'm still typing.
  Give me a minute.
  Let me finish my sentence.
  Sorry, wrong word.
  I'll start again.
  Please don't guess.
  You guessed it!
  Ask me yes or no questions.
  One question at a time, please.
  Looking up means yes.
  I can hear you perfectly well.
  Please talk directly to me.
  I understand everything you say.
  You don't have to shout.
  Could you say that again?
  Can you speak more slowly?
  What do you mean?
  I don't understand the question.
  Come around where I can see you.
  Keep talking while I write.
  I have something to tell you.
  Can I ask you a question?
  Let's talk about something else.
  I don't want to talk about it.
  Can we speak in private?
  Are you listening to me?
  Does that make sense?
  By the way, I forgot something.
  What were we talking about?
  Hang on a second.
  Thank you so much.
  Thanks for coming to see me.
  Thank you for being so patient.
  I really appreciate your help.
  That's very kind of you.
  You're doing a great job.
  I don't know what I'd do without you.
  Thanks for the beautiful flowers.
  You made my day.
  You're welcome.
  It means a lot to me.
  Thank you for everything you do.
  That was really thoughtful.
  Cheers, that's brilliant.
  Thanks for letting me know.
  I owe you one.
  I'm sorry about this morning.
  Sorry to bother you again.
  I didn't mean to upset you.
  It's not your fault.
  That was my mistake.
  Please forgive me.
  I'm sorry to hear that.
  Excuse me for interrupting.
  Sorry to keep you waiting.
  I shouldn't have said that.
  I love you.
  I love you too, sweetheart.
  I'm so proud of you.
  I miss you when you're away.
  Can I have a hug?
  Will you hold my hand?
  Give me a kiss.
  Come and sit next to me.
  You mean the world to me.
  I'm lucky to have you.
  You look wonderful today.
  I was just thinking about you.
  I like having you here.
  You're my best friend.
  I love it when you laugh.
  We make a good team.
  I'm happy today.
  I feel a lot better now.
  I'm feeling a bit down.
  I'm scared of what comes next.
  I'm worried about you.
  This is so frustrating.
  I'm bored out of my mind.
  I get lonely in the afternoons.
  I'm not angry with you.
  I just need some time alone.
  I'm excited about tomorrow.
  I'm a little nervous.
  It's been a long day.
  I wish I could help.
  I miss being able to cook.
  Sometimes I just need to cry.
  These are happy tears.
  I'm smiling on the inside.
  I'm still the same person.
  I feel safe with you.
  What a relief!
  I'm fed up with waiting.
  I hate feeling rushed.
  I'm in a good mood.
  That hurt my feelings.
  I'm trying my best.
  It's peaceful out here.
  That was a bit embarrassing.
  I have so much to be grateful for.
  Let's take it one day at a time.
  Are you okay?
  What's the matter?
  You look tired, go and lie down.
  Have you had anything to eat?
  You deserve a night off.
  Do you want to talk about it?
  Is there anything I can do?
  Everything is going to be all right.
  I'm here for you.
  Take your time, there's no hurry.
  I hope you feel better soon.
  How is your knee doing?
  Don't be so hard on yourself.
  You did the right thing.
  Good luck with the interview!
  I knew you could do it.
  Congratulations, that's fantastic news!
  Well done, you earned it.
  You should ask for more help.
  I'm so sorry for your loss.
  What time is it?
  What day is it today?
  What's the date?
  What time do we have to leave?
  What time will you be back?
  What time does the store close?
  What are you doing?
  What's going on out there?
  What happened?
  What was that noise?
  What did they say?
  What do you think?
  What would you like to do?
  What's the plan for today?
  What are you reading these days?
  What kind of car is it?
  Where are you going?
  Where have you been?
  Where did you put my phone?
  Where is everybody?
  Where did you grow up?
  Where do you live now?
  Who's at the door?
  Who was that on the phone?
  Who else is coming?
  Who told you that?
  When are you coming back?
  When did that happen?
  When do you finish work?
  Why not?
  Why didn't you tell me?
  Why is it taking so long?
  How long can you stay?
  How did it go?
  How does that work?
  How many people will be there?
  How far is it from here?
  How did you two meet?
  Which one do you like best?
  Whose coat is that?
  Are you sure?
  Are you busy right now?
  Are we there yet?
  Is anyone home?
  Is everything okay at work?
  Is that a new haircut?
  Do you have a minute?
  Do you know what's happening?
  Do you need anything?
  Do you have any pets?
  Do you mind if we stay in?
  Did you hear that?
  Did you find your keys?
  Did I miss anything?
  Have you heard any news?
  Have you ever been to Canada?
  Has the mail come yet?
  Was the traffic bad?
  Were you able to park?
  Will you be here on Monday?
  Would you like something to drink?
  Should we wait for the others?
  How are the kids?
  How is your mother doing?
  Is your father feeling better?
  I'd like to see my daughter.
  My son is coming on Saturday.
  Please ask my wife to come in.
  My husband knows where it is.
  Can my partner stay overnight?
  Have you talked to your sister?
  My brother always makes me laugh.
  Tell Mom I love her.
  Tell Dad not to worry about me.
  Is Mum coming round for tea?
  When are the grandchildren visiting?
  My granddaughter drew that picture.
  My grandson just started college.
  Bring the baby over here.
  She looks just like you.
  He's getting so tall!
  They grow up so fast.
  How was school today?
  Have you finished your homework?
  Show me what you made.
  Be nice to each other.
  Who's picking up the children?
  Give my love to your family.
  How are your parents?
  My aunt and uncle sent a card.
  I heard from my cousin yesterday.
  My niece is getting married in June.
  My nephew got a new job.
  That was Grandma's recipe.
  Grandpa used to tell that story.
  Do you remember our first house?
  Let's look at the old photos.
  That was the best summer ever.
  I used to do that all the time.
  It reminds me of when we were young.
  I'll never forget that day.
  I want everyone to be together.
  Our neighbors have been so good to us.
  An old friend is stopping by.
  She said she would be late.
  He said he'd bring dinner.
  They're on their way.
  Has anyone fed the cat?
  The dog needs to go out.
  Let the puppy up on the bed.
  Can you answer the phone?
  I want to call my family.
  Please put it on speaker.
  Tell them I'll call back later.
  Do I have any messages?
  Could you read me that email?
  Send her a text for me.
  Ask him if he's free tonight.
  Let's do a video call on Sunday.
  Just leave a message.
  I use a computer to speak.
  Please don't hang up.
  Can you hear me now?
  I think you're on mute.
  The internet is down again.
  The number is in my contacts.
  Did anyone call while I was asleep?
  I want to write a letter.
  Take a picture and send it to me.
  Could you post that on Facebook?
  Give them a ring after lunch.
  I haven't heard back yet.
  Tell her I said thank you.
  Let him know we're running late.
  Can you turn on the TV?
  What's on tonight?
  Please change the channel.
  Turn the volume down a bit.
  Could you turn it up?
  I want to watch the news.
  Let's watch a movie together.
  Is there anything good on Netflix?
  I've seen this one before.
  Can we watch the next episode?
  Put the subtitles on, please.
  Pause it for a second.
  Go back, I missed that part.
  Don't tell me how it ends!
  I'm in the mood for a comedy.
  This show is terrible.
  I was watching that!
  Where's the remote?
  Is there anything on the telly?
  That film was better than I expected.
  I'd like to see that nature documentary.
  What time does the game start?
  Who's winning?
  What's the score?
  Put the football on, please.
  I can't believe they lost again.
  What a goal!
  Are you watching the Super Bowl?
  I prefer baseball to basketball.
  Did you see the tennis at Wimbledon?
  Can you put some music on?
  I love this song.
  Play something relaxing.
  Who sings this?
  I'd like to listen to the radio.
  Could you start my audiobook?
  Will you read to me?
  One more chapter, please.
  Find that podcast about history.
  Do you want to play cards?
  Let's do the crossword.
  How about a game of chess?
  It's your turn.
  Are you still playing the guitar?
  Look it up on YouTube.
  What's the weather like?
  It's a beautiful day.
  Is it cold outside?
  It looks like rain.
  Is it still snowing?
  I hope it warms up soon.
  What's the forecast for the weekend?
  You'd better take an umbrella.
  It's really windy today.
  That was quite a storm last night.
  The sunshine feels so good.
  It's getting dark early now.
  Look at that sunset!
  I can't wait for spring.
  The leaves are starting to change color.
  It's been such a long winter.
  It's a bit chilly, isn't it?
  Be careful, the roads are icy.
  Let's go outside.
  I'd like to sit in the garden.
  Can we go for a walk?
  Let's go to the park this afternoon.
  I want to see the ocean again.
  Shall we go for a drive?
  I'd rather stay home today.
  What are you doing this weekend?
  Do you have any plans for tonight?
  Are you free on Tuesday?
  Wednesday morning works for me.
  Can we move it to Thursday?
  How about ten o'clock?
  Come over around half past three.
  We should leave in twenty minutes.
  I don't want to be late.
  Put it on the calendar.
  Remind me in the morning.
  We'll have to cancel.
  Let's try again another day.
  I'm looking forward to it.
  Is the restaurant wheelchair accessible?
  Do they have a ramp or an elevator?
  We need to book a taxi.
  Is there gas in the van?
  Slow down over the bumps.
  I'm ready to go home.
  Let's invite some friends over.
  I'd like to go to church on Sunday.
  Would you pray with me?
  Can we get tickets for the concert?
  Where are you going on vacation?
  How was your holiday in Spain?
  I've always wanted to visit Italy.
  We had a wonderful time in New York.
  Are you taking the train to London?
  When is your flight to California?
  They're moving to Florida in September.
  Maybe we could go away in August.
  Let's wait and see.
  Do you fancy going to the pub?
  Happy birthday!
  Merry Christmas to you all!
  Happy New Year!
  Happy anniversary, my love.
  What are we doing for Thanksgiving?
  Is Easter in March or April?
  What do you want for Christmas?
  We need candy for Halloween.
  Let's have a party in July.
  Don't forget a card for Mother's Day.
  What should we get for Father's Day?
  I hope you like your present.
  Keep it a secret until then.
  When are we putting up the decorations?
  What's for dinner?
  Something smells delicious.
  What did you have for breakfast?
  Let's order pizza tonight.
  Help yourself to anything in the fridge.
  Go ahead and eat, I don't mind.
  Why don't you make chicken and rice?
  It needs more salt and garlic.
  Is the oven still on?
  Put the kettle on.
  I really miss bacon and eggs.
  Save some cake for the others.
  Chocolate ice cream is my favorite.
  Pour yourself a glass of wine.
  There's beer in the garage.
  I'll teach you how to make it.
  Are you going to the store?
  We need milk, bread and butter.
  Add tissues to the shopping list.
  Could you get some fruit and cheese?
  We're out of toilet paper.
  Can you order it online?
  Has my package arrived?
  I'd like to buy a gift.
  I need some new slippers.
  Get the bigger size.
  Do they have it in green?
  It doesn't fit, send it back.
  Keep the receipt.
  See if it's cheaper on Amazon.
  Could you pop to the shops?
  I want to choose it myself.
  How much does it cost?
  That's too expensive.
  That's a pretty good deal.
  Can we afford it?
  Use my credit card.
  My wallet is in the top drawer.
  Did you pay the electric bill?
  How much is in the account?
  I need to call the bank.
  Will the insurance cover it?
  Let me pay for this.
  How much do I owe you?
  Take fifty dollars from my purse.
  It was only twenty pounds.
  The rent is due on the first.
  We have to do the taxes.
  Has my pension come through?
  I want to see a lawyer about my will.
  Don't sign anything yet.
  Can you help me with this form?
  I'd like to give something to charity.
  Leave them a good tip.
  Can you help me with something?
  Could you do me a favor?
  Come here for a second.
  Can you show me?
  Hold it up so I can see.
  Please write this down.
  Put it on the table.
  It's in the kitchen cupboard.
  Have you looked upstairs?
  Take me into the living room.
  Can you get the door?
  Make sure the back door is locked.
  Would you mind watering the plants?
  The trash goes out tonight.
  Could you put the laundry in the dryer?
  Leave the dishes for later.
  The grass needs mowing.
  We should call a plumber.
  Please fill the bird feeder.
  Don't throw that away.
  Can you find out for me?
  Let me see that again.
  Could you keep the noise down?
  Tell me about your trip.
  I need you to do one more thing.
  Try it the other way around.
  Please put it back when you're done.
  I want to go with you.
  I think that's a great idea.
  I don't think that will work.
  I agree with you.
  I see it differently.
  You're probably right.
  That's not fair.
  That's a good question.
  I like this one better.
  I don't like it at all.
  It looks good on you.
  That's really interesting, tell me more.
  I can't believe it!
  Wow, that's amazing!
  Oh no, what a shame.
  It could be worse.
  It's a waste of time.
  If I were you, I'd wait.
  I think we should ask first.
  To be honest, I'm not convinced.
  It's my decision.
  This is important to me.
  I want to vote in November.
  Politicians never answer the question.
  The book was much better.
  There must be an easier way.
  We can figure it out together.
  I didn't know that.
  I thought you already knew.
  That sounds like fun.
  It's harder than it looks.
  What a load of rubbish.
  I'm just kidding.
  That's hilarious!
  Tell me a joke.
  You've got to be kidding me.
  Don't worry, I'm not going anywhere.
  I told you so.
  Very funny, now fix my hair.
  I'm a really good listener these days.
  Who gave you a driver's license?
  Don't blame me, I didn't touch it.
  I'll just sit here and supervise.
  Race you to the kitchen!
  Stop making me laugh.
  That was supposed to be sarcastic.
  The service here is excellent.
  Any good gossip?
  Nice try!
  I'd win more arguments if I typed faster.
  Here we go again.
  Better late than never.
