export type LetterCase = 'camel' | 'title' | 'lower' | 'upper' | 'phrase';

const WORD = /\p{Lu}+(?![\p{Ll}\p{M}])\p{N}*|\p{Lu}?[\p{Ll}\p{Lo}\p{Lm}\p{M}\p{N}]+/gu;

/** `dogs_are_awesome` as `dogsAreAwesome`, `DogsAreAwesome`, `dogs_are_awesome`, `DOGS_ARE_AWESOME` or `Dogs Are Awesome`. */
export function changeCase(text: string, letterCase: LetterCase): string {
  const words = (text.match(WORD) ?? []).map((word) => word.toLowerCase());
  switch (letterCase) {
    case 'camel':
      return words.map((word, index) => (index === 0 ? word : capitalize(word))).join('');
    case 'title':
      return words.map(capitalize).join('');
    case 'lower':
      return words.join('_');
    case 'upper':
      return words.join('_').toUpperCase();
    case 'phrase':
      return words.map(capitalize).join(' ');
    default:
      throw new TypeError(`Unknown case "${letterCase}". Use camel, title, lower, upper or phrase.`);
  }
}

function capitalize(word: string): string {
  return word.replace(/^./u, (letter) => letter.toUpperCase());
}
