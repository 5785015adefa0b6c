# Mesh, solve, integrate, compare, report, and then the verdict.
#
# Run it with `notchproof run`, or with `snakemake --cores all [--configfile FILE]`.
# Paths are relative to `.notchproof/` in the result folder.

import sys

from notchproof.workflow.snakefile import close_workflow, open_workflow, within_memory

jobs = open_workflow(workflow)
PYTHON = sys.executable
# -P keeps the working folder off the path, where a user's file could hide a library.
JOB = "{PYTHON:q} -P -m notchproof.workflow.jobs {rule} {output[0]:q} > {log:q} 2>&1"
SOLVED = expand("solved/{batch}.json", batch=jobs.batches)


workdir: jobs.folder


onsuccess:
    close_workflow()


localrules:
    pass_verdict,


rule pass_verdict:
    input:
        lambda wildcards: within_memory(workflow, f"reported/{jobs.plan}.json"),
    output:
        f"passed/{jobs.plan}.json",
    log:
        "../logs/pass_verdict.log",
    shell:
        "{PYTHON:q} -P -m notchproof.workflow.jobs {rule} {output:q} 2> {log:q}"


rule build_meshes:
    input:
        "batches/{batch}.json",
    output:
        "meshed/{batch}.json",
    log:
        "../logs/build_meshes/{batch}.log",
    resources:
        mem_mb=1000,
        runtime=lambda wildcards: jobs.minutes(wildcards.batch),
    shell:
        JOB


rule solve_cases:
    input:
        "batches/{batch}.json",
        "meshed/{batch}.json",
    output:
        "solved/{batch}.json",
    log:
        "../logs/solve_cases/{batch}.log",
    threads: lambda wildcards: jobs.threads(wildcards.batch)
    resources:
        mem_mb=lambda wildcards: jobs.solver_mb(wildcards.batch),
        runtime=lambda wildcards: jobs.minutes(wildcards.batch),
    shell:
        JOB


rule integrate_cracks:
    input:
        SOLVED,
    output:
        f"integrated/{jobs.plan}.json",
    log:
        "../logs/integrate_cracks.log",
    resources:
        mem_mb=jobs.table_mb,
        runtime=30,
    shell:
        JOB


rule search_limits:
    input:
        SOLVED,
    output:
        "searched/{search}.json",
    log:
        "../logs/search_limits/{search}.log",
    threads: lambda wildcards: jobs.threads(wildcards.search)
    resources:
        mem_mb=lambda wildcards: jobs.solver_mb(wildcards.search),
        runtime=lambda wildcards: jobs.minutes(wildcards.search),
    shell:
        JOB


rule draw_cases:
    input:
        "to_draw/{drawing}.json",
        SOLVED,
    output:
        "drawn/{drawing}.json",
    log:
        "../logs/draw_cases/{drawing}.log",
    threads: lambda wildcards: jobs.threads(wildcards.drawing)
    resources:
        mem_mb=lambda wildcards: jobs.solver_mb(wildcards.drawing),
        runtime=lambda wildcards: jobs.minutes(wildcards.drawing),
    shell:
        JOB


rule compare_results:
    input:
        SOLVED,
        f"integrated/{jobs.plan}.json",
        expand("searched/{search}.json", search=jobs.searches),
    output:
        f"assessed/{jobs.plan}.json",
        "../results.csv",
        "../comparisons.csv",
        "../limits.csv",
    log:
        "../logs/compare_results.log",
    resources:
        mem_mb=jobs.table_mb,
        runtime=30,
    shell:
        JOB


# A failed job loses its outputs, so the report is whole before any verdict is passed.
rule write_report:
    input:
        f"assessed/{jobs.plan}.json",
        expand("drawn/{drawing}.json", drawing=jobs.drawings),
    output:
        f"reported/{jobs.plan}.json",
        "../report.html",
        "../summary.md",
        "../junit.xml",
        "../run.json",
    log:
        "../logs/write_report.log",
    threads: jobs.report_threads
    resources:
        mem_mb=jobs.table_mb,
        runtime=30,
    shell:
        JOB
