// Starts Java with Flink's jars, which Maven fetches on first use.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { delimiter, dirname } from 'node:path';
import { fileURLToPath } from 'node:url';

const POM = fileURLToPath(new URL('pom.xml', import.meta.url));

/** Flink reflects on these. */
const OPENED = ['lang', 'net', 'io', 'nio', 'text', 'time', 'util', 'util.concurrent', 'util.concurrent.atomic'];

/** FLINK_VERSION chooses another release than the pom's. */
function classPath(): string {
  const version = process.env.FLINK_VERSION;
  const key = createHash('sha256')
    .update(`${version} ${readFileSync(POM)}`)
    .digest('hex')
    .slice(0, 16);
  const file = fileURLToPath(new URL(`../../node_modules/.cache/flink/${key}.txt`, import.meta.url));
  const isCurrent = existsSync(file) && readFileSync(file, 'utf8').split(delimiter).every(existsSync);
  if (!isCurrent) {
    console.error("Asking Maven for Flink's jars");
    mkdirSync(dirname(file), { recursive: true });
    const settings = [`-Dmdep.outputFile=${file}`, ...(version ? [`-Dflink=${version}`] : [])];
    try {
      execFileSync('mvn', ['-q', '-B', '-f', POM, ...settings, 'dependency:build-classpath'], { stdio: [0, 2, 2] });
    } catch (cause) {
      throw new Error("Maven could not fetch Flink's jars. This command needs mvn and a JDK, 17 or later.", { cause });
    }
  }
  return readFileSync(file, 'utf8');
}

/** The arguments of `java` that come before the main class. */
export const javaArguments = (): string[] => [
  ...OPENED.map((name) => `--add-opens=java.base/java.${name}=ALL-UNNAMED`),
  '-XX:+UseParallelGC',
  '-cp',
  classPath(),
];
