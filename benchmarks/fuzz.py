"""Coverage-guided fuzzing with atheris, of each target in test/support/fuzz_targets.py."""

import argparse
import gzip
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
# Sentences have by far the most code behind them.
SHARES = {
    "sentences": 6,
    "stream": 1,
    "binary_frames": 1,
    "binary_logs": 2,
    "ubx_messages": 2,
    "sbf_blocks": 1,
    "framing": 1,
    "corrections": 1,
    "log_forms": 1,
    "split_messages": 1,
}


def fuzz(name: str, corpus: Path, seconds: int) -> None:
    import atheris

    os.environ["ROS_PYTHON_CHECK_FIELDS"] = "1"
    sys.path.insert(0, str(ROOT / "test"))
    with atheris.instrument_imports(include=["bd_gnss_driver"]):
        from bd_gnss_driver.protocol._families import load
        from bd_gnss_driver.protocol.declaration import FRAMINGS
        from support import fuzz_targets, maker_frames

        load()  # only what is imported here is instrumented

    samples = [sample + b"\r\n" for sample in fuzz_targets.SAMPLES]
    log = b"".join(samples[:8])
    forms = [gzip.compress(log), log.decode("latin-1").encode("utf-16"), log.hex(" ").encode()]
    runs = [b"".join(samples[at : at + 6]) for at in range(0, len(samples), 3)]
    seeds = [*samples, *runs, *forms, b"[AB12:1/2]one|[AB12:2/2]two"]
    seeds += [each.prefix + bytes(40) for each in FRAMINGS]
    seeds += [*maker_frames.UBX_SAMPLES, *maker_frames.SBF_SAMPLES]
    for number, seed in enumerate(seeds):
        (corpus / f"seed{number}").write_bytes(bytes([number % 256]) + seed)
    target = getattr(fuzz_targets, name)
    findings = ROOT / "build" / "fuzz"
    findings.mkdir(parents=True, exist_ok=True)
    options = [
        f"-max_total_time={seconds}",
        "-max_len=1500",
        f"-artifact_prefix={findings}/{name}-",
    ]

    def mutate(data: bytes, max_size: int, seed: int) -> bytes:
        chance = random.Random(seed)
        if name != "sentences" or chance.random() < 0.4:
            return atheris.Mutate(data, max_size)
        return (chance.randbytes(1) + fuzz_targets.mutate_fields(data[1:], chance))[:max_size]

    atheris.Setup(
        [name, str(corpus), "-verbosity=0", "-print_final_stats=1", "-timeout=20", *options],
        lambda data: data and target(data[1:], data[0]),
        custom_mutator=mutate,
    )
    atheris.Fuzz()


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--minutes", type=float, default=12, help="in all (default: 12)")
    arguments.add_argument("--target", choices=SHARES, help="only this one")
    options = arguments.parse_args()
    if options.target:
        with tempfile.TemporaryDirectory() as corpus:
            fuzz(options.target, Path(corpus), round(options.minutes * 60))
    failed = []
    # libFuzzer ends its process, so each target needs its own.
    for name, share in SHARES.items():
        minutes = options.minutes * share / sum(SHARES.values())
        print(f"{name}: {minutes:.1f} minutes", flush=True)
        command = [sys.executable, "-m", __spec__.name, "--target", name, "--minutes", str(minutes)]
        if subprocess.run(command, cwd=ROOT).returncode:
            failed.append(name)
    sys.exit(f"Findings in {', '.join(failed)}; the inputs are in build/fuzz." if failed else 0)


if __name__ == "__main__":
    main()
