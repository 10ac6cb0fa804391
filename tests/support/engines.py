"""The real Singular behind a script that can make its Gröbner bases stall, swell or crash."""

import shlex

from darboux.tasks.algebra.programs import locate


class TroubledSingular:
    def __init__(self, folder):
        self._real = shlex.quote(locate("Singular"))
        self._hook, self._script = folder / "trouble.sh", folder / "trouble.sing"
        self._tally = folder / "crashes"
        wrapper = folder / "troubled-singular"
        wrapper.write_text(
            "#!/bin/sh\nfor script; do :; done\n"
            f'if [ -e "{self._hook}" ] && grep -q "I=std(I)" "$script"; then . "{self._hook}"; fi\n'
            f'exec {self._real} "$@"\n'
        )
        wrapper.chmod(0o755)
        # With no budget to speak of, a stalled basis is not handed to msolve.
        self.env = {"DARBOUX_SINGULAR": str(wrapper), "DARBOUX_EXACT_BUDGET": "1e6"}

    def _instead(self, script):
        self._script.write_text(script)
        self._hook.write_text(f'exec {self._real} -q "{self._script}"\n')

    def stall(self):
        self._instead("int n; while(1){n=1-n;}")

    def swell(self):
        """Takes about 500 MB, and then stalls."""
        self._instead('string s="ballast"; int n; for(n=0;n<26;n++){s=s+s;} while(1){n=1-n;}')

    def crash(self, times, signal="KILL"):
        self._tally.write_text("")
        self._hook.write_text(
            f'if [ $(wc -l < "{self._tally}") -lt {times} ]; '
            f'then echo >> "{self._tally}"; kill -{signal} $$; fi\n'
        )

    @property
    def crashes(self):
        return len(self._tally.read_text())

    def recover(self):
        self._hook.unlink()
