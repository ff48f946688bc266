// Greek letters from any keyboard: \delta turns into δ as its last letter is typed.

const NAMES = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau upsilon phi chi psi omega".split(" ");
const LETTERS = "αβγδεζηθικλμνξοπρστυφχψω";

export function spellGreek({ target }) {
  const end = target.selectionEnd;
  const [typed, name] = target.value.slice(0, end).match(/\\([A-Za-z][a-z]+)$/) ?? [];
  const letter = LETTERS[NAMES.indexOf(name?.toLowerCase())];
  if (letter) target.setRangeText(name === name.toLowerCase() ? letter : letter.toUpperCase(), end - typed.length, end, "end");
}
