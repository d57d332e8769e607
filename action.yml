name: MCP Bundle
description: Validate and pack an MCP server, and on request test, sign, upload and announce the bundle
branding:
  icon: package
  color: purple

inputs:
  directory:
    description: "The project's folder"
    default: "."
  output:
    description: "The file to write, from the project's folder. It may hold {name} and {version}"
  build:
    description: "Pack the project. With false, bundle-path is used"
    default: "true"
  bundle-path:
    description: "An existing bundle, with build: false"
  install:
    description: "Install a Node project's production dependencies. With auto, only if there is no node_modules"
    default: "auto"
  manifest:
    description: "A file to ship as manifest.json"
  entry:
    description: "The entry point for the packed manifest"
  icon:
    description: "The icon for the packed manifest"
  include-dev:
    description: "Keep dev dependencies"
    default: "false"
  bundle:
    description: "Compile a Node server with esbuild"
    default: "false"
  vendor:
    description: "Install a Python server's dependencies into the bundle. With auto, for type python unless they are there"
    default: "auto"
  python-version:
    description: "The Python to vendor for"
    default: "3.13"
  sea:
    description: "Build single executables: true for the runner, or a list of targets"
  node-version:
    description: "The Node that sea builds from"
  merge-from:
    description: "A folder of executables by target"
  split:
    description: "Write one bundle for each target"
    default: "false"
  strict:
    description: "Fail on warnings too"
    default: "false"
  host:
    description: "Hosts whose rules to add"
  ignore:
    description: "Diagnostic codes to silence"
  sync:
    description: "Bring the packed manifest up to date with the server"
    default: "false"
  test:
    description: "Start the bundle, and go on only if it passes"
    default: "false"
  set:
    description: "Settings for test and sync, one KEY=VALUE a line"
  timeout:
    description: "Seconds to wait for each answer of the server"
    default: "60"
  cert:
    description: "The signing certificate, as PEM or a path"
  key:
    description: "Its private key, as PEM or a path"
  intermediates:
    description: "The certificates between it and a root, as PEM or a path"
  pkcs12:
    description: "The key and certificates as PKCS#12, in base64 or as a path"
  key-passphrase:
    description: "The passphrase of key or pkcs12"
  signer-command:
    description: "A command that signs what it reads on stdin, in place of key"
  upload:
    description: "Attach the bundle to the release that started the run"
    default: "false"
  token:
    description: "The token to upload with"
    default: "${{ github.token }}"
  announce:
    description: "Tell the mpak registry of the release"
    default: "false"
  announce-url:
    description: "The registry's endpoint"
    default: "https://registry.mpak.dev/v1/bundles/announce"
  announce-required:
    description: "Fail if announcing fails"
    default: "false"
  platform-os:
    description: "The system to announce. By default the bundle's own, or else the runner's"
  platform-arch:
    description: "The CPU to announce. By default the bundle's own, or else the runner's"

outputs:
  bundle-path:
    description: "The bundle's path from the workspace"
    value: ${{ steps.release.outputs.bundle-path }}
  bundle-size:
    description: "Its size in bytes"
    value: ${{ steps.release.outputs.bundle-size }}
  bundle-sha256:
    description: "Its SHA-256, after signing"
    value: ${{ steps.release.outputs.bundle-sha256 }}
  bundles:
    description: "Every bundle, as a JSON list of path, sha256 and size"
    value: ${{ steps.release.outputs.bundles }}
  announced:
    description: "Whether the registry took the announcement"
    value: ${{ steps.release.outputs.announced }}

# Inputs go through the environment, so that none is ever part of a script.
runs:
  using: composite
  steps:
    - id: set-up
      name: Set up mcpb
      shell: bash
      run: node "$GITHUB_ACTION_PATH/scripts/set-up-action.js"

    - id: prepare
      name: Prepare the project
      shell: bash
      run: node "$PROGRAM" prepare
      env:
        PROGRAM: ${{ steps.set-up.outputs.program }}
        INPUT_DIRECTORY: ${{ inputs.directory }}
        INPUT_BUILD: ${{ inputs.build }}
        INPUT_INSTALL: ${{ inputs.install }}
        INPUT_MANIFEST: ${{ inputs.manifest }}
        INPUT_INCLUDE_DEV: ${{ inputs.include-dev }}
        INPUT_VENDOR: ${{ inputs.vendor }}

    - if: steps.prepare.outputs.needs-python == 'true'
      uses: actions/setup-python@v5
      with:
        python-version: ${{ inputs.python-version }}

    - id: release
      name: Build and release the bundle
      shell: bash
      run: node "$PROGRAM" release
      env:
        PROGRAM: ${{ steps.set-up.outputs.program }}
        INPUT_DIRECTORY: ${{ inputs.directory }}
        INPUT_OUTPUT: ${{ inputs.output }}
        INPUT_BUILD: ${{ inputs.build }}
        INPUT_BUNDLE_PATH: ${{ inputs.bundle-path }}
        INPUT_MANIFEST: ${{ inputs.manifest }}
        INPUT_ENTRY: ${{ inputs.entry }}
        INPUT_ICON: ${{ inputs.icon }}
        INPUT_INCLUDE_DEV: ${{ inputs.include-dev }}
        INPUT_BUNDLE: ${{ inputs.bundle }}
        INPUT_VENDOR: ${{ inputs.vendor }}
        INPUT_SEA: ${{ inputs.sea }}
        INPUT_NODE_VERSION: ${{ inputs.node-version }}
        INPUT_MERGE_FROM: ${{ inputs.merge-from }}
        INPUT_SPLIT: ${{ inputs.split }}
        INPUT_STRICT: ${{ inputs.strict }}
        INPUT_HOST: ${{ inputs.host }}
        INPUT_IGNORE: ${{ inputs.ignore }}
        INPUT_SYNC: ${{ inputs.sync }}
        INPUT_TEST: ${{ inputs.test }}
        INPUT_SET: ${{ inputs.set }}
        INPUT_TIMEOUT: ${{ inputs.timeout }}
        INPUT_CERT: ${{ inputs.cert }}
        INPUT_KEY: ${{ inputs.key }}
        INPUT_INTERMEDIATES: ${{ inputs.intermediates }}
        INPUT_PKCS12: ${{ inputs.pkcs12 }}
        INPUT_KEY_PASSPHRASE: ${{ inputs.key-passphrase }}
        INPUT_SIGNER_COMMAND: ${{ inputs.signer-command }}
        INPUT_UPLOAD: ${{ inputs.upload }}
        INPUT_TOKEN: ${{ inputs.token }}
        INPUT_ANNOUNCE: ${{ inputs.announce }}
        INPUT_ANNOUNCE_URL: ${{ inputs.announce-url }}
        INPUT_ANNOUNCE_REQUIRED: ${{ inputs.announce-required }}
        INPUT_PLATFORM_OS: ${{ inputs.platform-os }}
        INPUT_PLATFORM_ARCH: ${{ inputs.platform-arch }}
