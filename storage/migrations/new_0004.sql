CREATE TABLE darboux_format (
	version_num VARCHAR(32) NOT NULL,
	CONSTRAINT darboux_format_pkc PRIMARY KEY (version_num)
);
CREATE TABLE campaign_rows (
	campaign INTEGER NOT NULL,
	name TEXT,
	settle TEXT,
	state TEXT NOT NULL,
	cluster TEXT NOT NULL,
	darboux_version TEXT NOT NULL,
	priority INTEGER NOT NULL,
	retries INTEGER NOT NULL,
	proof BOOLEAN NOT NULL,
	job_time DOUBLE,
	job_memory BIGINT,
	submitted_at DATETIME NOT NULL,
	finished_at DATETIME, problem_count INTEGER, problem_digest TEXT, inputs TEXT,
	CONSTRAINT pk_campaign_rows PRIMARY KEY (campaign)
);
CREATE TABLE problem_rows (
	campaign INTEGER NOT NULL,
	problem INTEGER NOT NULL,
	kind TEXT NOT NULL,
	state TEXT NOT NULL,
	certainty TEXT,
	degree INTEGER,
	sweep BOOLEAN NOT NULL,
	criteria TEXT,
	title TEXT NOT NULL,
	arguments TEXT NOT NULL,
	answer TEXT,
	tree TEXT, label TEXT, verdict TEXT, bound TEXT, subject_degree INTEGER, read_by TEXT, computed_by TEXT,
	CONSTRAINT pk_problem_rows PRIMARY KEY (campaign, problem),
	CONSTRAINT fk_problem_rows_campaign_rows FOREIGN KEY(campaign) REFERENCES campaign_rows (campaign) ON DELETE CASCADE
);
CREATE TABLE leases (
	token TEXT NOT NULL,
	host TEXT NOT NULL,
	process TEXT NOT NULL,
	campaign INTEGER NOT NULL,
	expires DOUBLE NOT NULL,
	CONSTRAINT pk_leases PRIMARY KEY (token),
	CONSTRAINT fk_leases_campaign_rows FOREIGN KEY(campaign) REFERENCES campaign_rows (campaign) ON DELETE CASCADE
);
CREATE TABLE jobs (
	"key" TEXT NOT NULL,
	kind TEXT NOT NULL,
	label TEXT NOT NULL,
	version INTEGER NOT NULL,
	starts INTEGER NOT NULL,
	started DOUBLE,
	seconds DOUBLE,
	lease TEXT,
	certainty TEXT,
	provenance TEXT,
	arguments TEXT NOT NULL,
	result TEXT,
	CONSTRAINT pk_jobs PRIMARY KEY ("key")
);
CREATE TABLE campaign_jobs (
	campaign INTEGER NOT NULL,
	job TEXT NOT NULL,
	state TEXT NOT NULL,
	reused BOOLEAN NOT NULL,
	cause TEXT,
	bound DOUBLE,
	seconds DOUBLE,
	CONSTRAINT pk_campaign_jobs PRIMARY KEY (campaign, job),
	CONSTRAINT fk_campaign_jobs_campaign_rows FOREIGN KEY(campaign) REFERENCES campaign_rows (campaign) ON DELETE CASCADE,
	CONSTRAINT fk_campaign_jobs_jobs FOREIGN KEY(job) REFERENCES jobs ("key")
);
CREATE TABLE stratum_rows (
	campaign INTEGER NOT NULL,
	problem INTEGER NOT NULL,
	stratum INTEGER NOT NULL,
	degree INTEGER NOT NULL,
	k0 INTEGER,
	kinf INTEGER,
	exceptional BOOLEAN NOT NULL,
	multiplicities TEXT NOT NULL,
	verdict TEXT NOT NULL,
	certainty TEXT NOT NULL,
	digest TEXT NOT NULL,
	spectrum TEXT,
	job TEXT,
	CONSTRAINT pk_stratum_rows PRIMARY KEY (campaign, problem, stratum),
	CONSTRAINT fk_stratum_rows_problem_rows FOREIGN KEY(campaign, problem) REFERENCES problem_rows (campaign, problem) ON DELETE CASCADE,
	CONSTRAINT fk_stratum_rows_jobs FOREIGN KEY(job) REFERENCES jobs ("key")
);
CREATE TABLE eigenvalue_rows (
	campaign INTEGER NOT NULL,
	problem INTEGER NOT NULL,
	stratum INTEGER NOT NULL,
	eigenvalue TEXT NOT NULL,
	multiplicity INTEGER NOT NULL,
	CONSTRAINT pk_eigenvalue_rows PRIMARY KEY (campaign, problem, stratum, eigenvalue),
	CONSTRAINT fk_eigenvalue_rows_stratum_rows FOREIGN KEY(campaign, problem, stratum) REFERENCES stratum_rows (campaign, problem, stratum) ON DELETE CASCADE
);
CREATE TABLE normal_form_rows (
	campaign INTEGER NOT NULL,
	problem INTEGER NOT NULL,
	stratum INTEGER NOT NULL,
	normal_form INTEGER NOT NULL,
	verdict TEXT NOT NULL,
	free TEXT NOT NULL,
	polar_form TEXT NOT NULL,
	potential TEXT NOT NULL,
	minimal_polynomial TEXT,
	reason TEXT,
	integral TEXT,
	evidence TEXT, implicit TEXT, generator TEXT, identity TEXT,
	CONSTRAINT pk_normal_form_rows PRIMARY KEY (campaign, problem, stratum, normal_form),
	CONSTRAINT fk_normal_form_rows_stratum_rows FOREIGN KEY(campaign, problem, stratum) REFERENCES stratum_rows (campaign, problem, stratum) ON DELETE CASCADE
);
CREATE TABLE component_rows (
	campaign INTEGER NOT NULL,
	problem INTEGER NOT NULL,
	component INTEGER NOT NULL,
	dimension INTEGER NOT NULL,
	exceptional BOOLEAN NOT NULL,
	strata TEXT NOT NULL, implicit BOOLEAN DEFAULT 0 NOT NULL,
	CONSTRAINT pk_component_rows PRIMARY KEY (campaign, problem, component),
	CONSTRAINT fk_component_rows_problem_rows FOREIGN KEY(campaign, problem) REFERENCES problem_rows (campaign, problem) ON DELETE CASCADE
);
CREATE TABLE generator_rows (
	campaign INTEGER NOT NULL,
	problem INTEGER NOT NULL,
	component INTEGER NOT NULL,
	generator INTEGER NOT NULL,
	polynomial TEXT NOT NULL,
	CONSTRAINT pk_generator_rows PRIMARY KEY (campaign, problem, component, generator),
	CONSTRAINT fk_generator_rows_component_rows FOREIGN KEY(campaign, problem, component) REFERENCES component_rows (campaign, problem, component) ON DELETE CASCADE
);
CREATE INDEX ix_problem_rows_campaign ON problem_rows (campaign, state, problem);
CREATE INDEX ix_problem_rows_sweep ON problem_rows (sweep, degree);
CREATE INDEX ix_problem_rows_coverage ON problem_rows (campaign, certainty, degree, state);
CREATE INDEX ix_jobs_lease ON jobs (lease);
CREATE INDEX ix_campaign_jobs_campaign ON campaign_jobs (campaign, state, reused, seconds);
CREATE INDEX ix_stratum_rows_degree ON stratum_rows (degree, campaign, problem, stratum);
CREATE INDEX ix_eigenvalue_rows_eigenvalue ON eigenvalue_rows (eigenvalue, campaign, problem, stratum, multiplicity);
CREATE VIEW campaigns AS
        SELECT campaign, name, state, state = 'complete' AS complete, priority, darboux_version,
            substr(CAST(submitted_at AS TEXT), 1, 19) AS submitted_at,
            substr(CAST(finished_at AS TEXT), 1, 19) AS finished_at
        FROM campaign_rows;
CREATE VIEW strata AS
        SELECT campaign, problem, stratum,
            CAST(campaign AS TEXT) || '.' || CAST(problem AS TEXT) || '.' || digest AS id,
            degree, k0, kinf, multiplicities, exceptional, spectrum, verdict, certainty
        FROM stratum_rows;
CREATE VIEW eigenvalues AS
        SELECT campaign, problem, stratum, eigenvalue, multiplicity FROM eigenvalue_rows;
CREATE VIEW generators AS
        SELECT campaign, problem, component, generator, polynomial FROM generator_rows;
CREATE VIEW components AS
        SELECT campaign, problem, component, dimension, exceptional, strata, implicit
        FROM component_rows;
CREATE TABLE integral_rows (
	campaign INTEGER NOT NULL,
	problem INTEGER NOT NULL,
	integral INTEGER NOT NULL,
	formula TEXT NOT NULL,
	stratum INTEGER,
	normal_form INTEGER,
	CONSTRAINT pk_integral_rows PRIMARY KEY (campaign, problem, integral),
	CONSTRAINT fk_integral_rows_problem_rows FOREIGN KEY(campaign, problem) REFERENCES problem_rows (campaign, problem) ON DELETE CASCADE
);
CREATE TABLE case_rows (
	campaign INTEGER NOT NULL,
	problem INTEGER NOT NULL,
	case_number INTEGER NOT NULL,
	verdict TEXT NOT NULL,
	dimension INTEGER NOT NULL,
	ideal TEXT NOT NULL,
	CONSTRAINT pk_case_rows PRIMARY KEY (campaign, problem, case_number),
	CONSTRAINT fk_case_rows_problem_rows FOREIGN KEY(campaign, problem) REFERENCES problem_rows (campaign, problem) ON DELETE CASCADE
);
CREATE VIEW normal_forms AS
        SELECT campaign, problem, stratum, normal_form, polar_form, potential, minimal_polynomial,
            free, verdict, reason, integral, evidence, implicit, generator
        FROM normal_form_rows;
CREATE VIEW integrals AS
        SELECT campaign, problem, integral, formula, stratum, normal_form FROM integral_rows;
CREATE VIEW cases AS SELECT campaign, problem, case_number, verdict, dimension, ideal FROM case_rows;
CREATE INDEX ix_problem_rows_criteria ON problem_rows (criteria, verdict);
CREATE INDEX ix_normal_form_rows_verdict ON normal_form_rows (verdict, identity);
CREATE VIEW problems AS
    SELECT campaign, problem, kind, title, degree, criteria, sweep,
        state = 'complete' AS complete, certainty, label, verdict, bound, computed_by
    FROM problem_rows;
INSERT INTO "darboux_format" VALUES('0004');
