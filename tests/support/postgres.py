"""A real Postgres on the loopback interface, from the system's own programs."""

import contextlib
import itertools
import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from urllib.parse import quote

import psycopg

from support.processes import free_port, wait_until
from support.programs import require

PASSWORD = "hunter2/@secret"


class Postgres:
    def __enter__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="darboux-postgres-"))
        self.port, self._names = free_port(), itertools.count()
        debians = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
        self._programs = Path(require("initdb", *debians[-1:])).resolve().parent
        (self.folder / "password").write_text(PASSWORD)
        self._user = "nobody" if os.geteuid() == 0 else None  # Postgres refuses root
        if self._user:
            shutil.chown(self.folder, self._user)
        self._run(
            "initdb",
            "-D",
            "data",
            "-U",
            "darboux",
            "--pwfile=password",
            "-A",
            "scram-sha-256",
            "-E",
            "UTF8",
            "--locale=C",
            "--no-sync",
        )
        self.control("start")
        return self

    def _run(self, program, *arguments):
        command = [self._programs / program, *arguments]
        subprocess.run(
            command, cwd=self.folder, user=self._user, check=True, stdout=subprocess.DEVNULL
        )

    def control(self, action, mode="immediate"):
        # -F leaves out fsync, which only a crash of the whole machine would miss.
        options = f"-F -p {self.port} -h 127.0.0.1 -k ''"
        self._run("pg_ctl", action, "-w", "-D", "data", "-l", "log", "-m", mode, "-o", options)

    def url(self, name):
        return f"postgresql://darboux:{quote(PASSWORD, safe='')}@127.0.0.1:{self.port}/{name}"

    def new_database(self):
        name = f"store{next(self._names)}"
        self.administer(f"CREATE DATABASE {name}")
        return self.url(name)

    def administer(self, statement):
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(statement)

    def new_role(self, url, *grants):
        """The URL of the same database for a new role, which is given these rights."""
        role = f"role{next(self._names)}"
        with psycopg.connect(url, autocommit=True) as connection:
            connection.execute(f"CREATE ROLE {role} LOGIN PASSWORD '{PASSWORD}'")
            for grant in grants:
                connection.execute(f"GRANT {grant} TO {role}")
        return url.replace("//darboux:", f"//{role}:")

    @contextlib.contextmanager
    def standby(self, url):
        """The URL of the same database on a hot standby."""
        port = free_port()
        copy = ("-D", "standby", "-R", "-c", "fast", "--no-sync", "-d", self.url("postgres"))
        self._run("pg_basebackup", *copy)
        control = ("-w", "-D", "standby", "-l", "standby.log", "-m", "immediate")
        self._run("pg_ctl", "start", *control, "-o", f"-F -p {port} -h 127.0.0.1 -k ''")
        try:
            yield url.replace(f":{self.port}/", f":{port}/")
        finally:
            self._run("pg_ctl", "stop", *control)
            shutil.rmtree(self.folder / "standby")

    @contextlib.contextmanager
    def pgbouncer(self, url, sessions):
        """The URL of the same database behind pgbouncer in transaction mode, and its process."""
        port = free_port()
        (self.folder / "users.txt").write_text(f'"darboux" "{PASSWORD}"\n')
        (self.folder / "pgbouncer.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={self.port}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            "auth_type = scram-sha-256\nauth_file = users.txt\npool_mode = transaction\n"
            f"default_pool_size = {sessions}\nserver_round_robin = 1\n"
        )
        command = [require("pgbouncer", "/usr/sbin/pgbouncer"), "pgbouncer.ini"]
        log = self.folder / "pgbouncer.log"
        with log.open("w") as file:
            process = subprocess.Popen(command, cwd=self.folder, user=self._user, stderr=file)
        try:
            wait_until(lambda: "process up" in log.read_text() or process.poll() is not None)
            assert process.poll() is None, log.read_text()
            yield url.replace(f":{self.port}/", f":{port}/"), process
        finally:
            process.kill()
            process.wait()

    def __exit__(self, *exception):
        try:
            self.control("stop")
        finally:
            shutil.rmtree(self.folder)
