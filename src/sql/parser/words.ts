import { Reserved, word } from './rules.generated.ts';
import { Scanner } from './scanner.ts';

export const isWord = (text: string): boolean => word(text, 0) === text.length;

export const isReserved = (text: string): boolean => isWord(text) && Reserved(new Scanner({ text }, 0)) !== null;
