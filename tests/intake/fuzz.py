"""Coverage-guided fuzzing of a reader. It needs `pip install atheris`.

python -m tests.intake.fuzz patients|sites|scenario|plan|oplib|chao [-max_total_time=60 and libFuzzer's other flags]
"""

import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["modtop"]):
    from tests.intake.readers import READERS, read_or_refuse


def main():
    name, *flags = sys.argv[1:]
    corpus = Path(tempfile.mkdtemp(prefix="modtop-fuzz-"))
    for index, example in enumerate(READERS[name][1]):
        (corpus / str(index)).write_bytes(example.encode())
    arguments = [sys.argv[0], str(corpus), f"-artifact_prefix={corpus}/", "-timeout=20", *flags]
    atheris.Setup(arguments, lambda content: read_or_refuse(name, content))
    atheris.Fuzz()


if __name__ == "__main__":
    main()
