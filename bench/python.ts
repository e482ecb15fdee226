import { execFileSync, spawnSync } from 'node:child_process';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** The Python of a virtual environment that can import `modules`. It gets `packages` from PyPI on first use. */
export function pythonWith(name: string, modules: string, packages: readonly string[]): string {
  const environment = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'scoria', name);
  const python = join(environment, process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python');
  if (spawnSync(python, ['-c', `import ${modules}`]).status === 0) return python;
  console.error(`Installing ${packages.join(', ')} in ${environment}`);
  execFileSync('python3', ['-m', 'venv', environment], { stdio: 'inherit' });
  execFileSync(python, ['-m', 'pip', 'install', '--quiet', ...packages], { stdio: 'inherit' });
  return python;
}
