import { changeCase, type LetterCase } from '../support/letter-case.ts';

export class Convert {
  /** `case('dogs_are_awesome', 'phrase')` gives `Dogs Are Awesome`. */
  case(text: string, letterCase: LetterCase): string {
    return changeCase(text, letterCase);
  }
}
