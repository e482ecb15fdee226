// Modules that scripts/build-pages.js writes into dist/. They are large, so only code that needs one loads it.

declare module '#viewer-page' {
  export const head: string;
  export const tail: string;
}

declare module '#playground-page' {
  export const html: string;
}
