/** Between two marks, with each mark inside it doubled, as SQL and CSV have it. */
export const quote = (text: string, mark: string): string => mark + text.replaceAll(mark, mark + mark) + mark;

export const quoteName = (name: string): string => quote(name, '`');

export const quoteText = (text: string): string => quote(text, "'");

/** '1 row', '2 rows'. */
export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
