// Brings the generated parser up to date, without building anything else.
import { writeParser } from './parser-generator/index.js';

writeParser();
