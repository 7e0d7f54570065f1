# Paths are relative to the unpacked archive for Linux.
name: qpipe
version: ${QPIPE_VERSION}
arch: ${QPIPE_ARCH}
section: math
priority: optional
maintainer: The qpipe authors
license: MIT
description: |
  solver and toolchain for quantified Boolean formulas
  qpipe simplifies, analyses and decides formulas in QDIMACS or QCIR, and gives
  the winner's move or strategy in the user's own variables.
umask: 0o022
contents:
  - {src: qpipe, dst: /usr/bin/qpipe}
  - {src: man/*.1.gz, dst: /usr/share/man/man1/}
  - {src: completions/qpipe.bash, dst: /usr/share/bash-completion/completions/qpipe}
  - {src: completions/qpipe.zsh, dst: /usr/share/zsh/vendor-completions/_qpipe}
  - {src: completions/qpipe.fish, dst: /usr/share/fish/vendor_completions.d/qpipe.fish}
  - {src: LICENSE, dst: /usr/share/doc/qpipe/copyright}
  - {src: README.md, dst: /usr/share/doc/qpipe/README.md}
  - {src: docs, dst: /usr/share/doc/qpipe/docs, type: tree}
  - {src: testdata, dst: /usr/share/doc/qpipe/testdata, type: tree}
  # Off the default path, so that they hide no installed solver.
  - {src: ../../../bin/qpipe, dst: /usr/lib/qpipe/bin/caqe, type: symlink}
  - {src: ../../../bin/qpipe, dst: /usr/lib/qpipe/bin/dcaqe, type: symlink}
  - {src: ../../../bin/qpipe, dst: /usr/lib/qpipe/bin/depqbf, type: symlink}
  - {src: ../../../bin/qpipe, dst: /usr/lib/qpipe/bin/hqs, type: symlink}
  - {src: ../../../bin/qpipe, dst: /usr/lib/qpipe/bin/hqs-linux, type: symlink}
  - {src: ../../../bin/qpipe, dst: /usr/lib/qpipe/bin/idq, type: symlink}
  - {src: ../../../bin/qpipe, dst: /usr/lib/qpipe/bin/quabs, type: symlink}
  - {src: ../../../bin/qpipe, dst: /usr/lib/qpipe/bin/qute, type: symlink}
