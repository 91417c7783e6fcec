"""The keys that change what is kept of a person's words: private line, forget word and save.

Saving a private line as a phrase does save it.
"""

from fvep_speller.keyboard.editor import Editor
from fvep_speller.keyboard.layout import Action
from fvep_speller.keyboard.memory import PersonalMemory
from fvep_speller.keyboard.prediction.words import in_word, last_word

Message = tuple[str, str]  # for the person: English, and the text that takes the place of its {}


def make_private(editor: Editor) -> None:
    # Whoever selects it again to be sure must not thereby have the line saved.
    editor.change(editor.text._replace(private=not editor.text.private or bool(editor.whole)))


def forget_word(editor: Editor, memory: PersonalMemory) -> Message:
    """Erase the last word, and stop offering it."""
    head = editor.line
    while head and not in_word(head[-1]):
        head = head[:-1]
    if not (word := last_word(head).strip("'")):
        return "First write the word that is to be forgotten", ""
    editor.cut_to(head[: head.rindex(word)], (Action.FORGET, word))
    memory.forget(word)
    return "Forgotten: {}", word


def save_phrase(editor: Editor, memory: PersonalMemory, slots: int) -> Message:
    """Save the line, or else the last finished one, if one of so many keys is free for it."""
    line = editor.detokenizer.closed_up(editor.detokenizer.finished(editor.text))
    phrase = line.partition("\n")[0].strip() or "".join(editor.finished[-1:]).strip()
    if not phrase:
        return "First write the phrase", ""
    if phrase not in (saved := memory.preferences.phrases):
        if len(saved) >= slots:
            return "There is no room: first remove a phrase", ""
        memory.save(phrase)
        editor.change(editor.text, (Action.SAVE, phrase))
    return "Saved: {}", phrase
