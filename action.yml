name: heapcheck
description: Prove the contracts in a C code base, or show a heap on which it fails
branding: {icon: check-circle, color: green}

inputs:
  args:
    description: Options, paths and `-- flags` for heapcheck; start with `scan` for a scan
    default: ""
  working-directory:
    description: The folder to check
    default: .
  executable:
    description: An installed heapcheck to use in place of building this one
    default: ""
  upload-sarif:
    description: Send the findings to code scanning, which needs the permission security-events
    default: "false"
  shard:
    description: I/N, to solve only that share and leave the verdict to a job with merge-shards
    default: ""
  merge-shards:
    description: Start from what this workflow's shards solved
    default: "false"
  name:
    description: Names the artifacts and the cache; give each use in one workflow its own
    default: heapcheck

runs:
  using: composite
  steps:
    - uses: actions/cache/restore@v5
      with:
        path: ${{ runner.temp }}/heapcheck-cache
        key: ${{ inputs.name }}-${{ runner.arch }}-${{ github.run_id }}-${{ github.run_attempt }}
        restore-keys: ${{ inputs.name }}-${{ runner.arch }}-

    # What a damaged artifact held is solved again.
    - if: inputs.merge-shards == 'true'
      continue-on-error: true
      uses: actions/download-artifact@v8
      with:
        pattern: ${{ inputs.name }}-shard-*
        path: ${{ runner.temp }}/${{ inputs.name }}-reports/shards
        merge-multiple: true

    - id: gate
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        HEAPCHECK: ${{ inputs.executable }}
        HEAPCHECK_ARGS: ${{ inputs.args }}
        HEAPCHECK_SHARD: ${{ inputs.shard }}
        HEAPCHECK_CACHE: ${{ runner.temp }}/heapcheck-cache/cache.db
        HEAPCHECK_OUTPUT: ${{ runner.temp }}/${{ inputs.name }}-reports
      run: '"$GITHUB_ACTION_PATH/integrations/github/step"'

    - if: inputs.shard != ''
      uses: actions/upload-artifact@v7
      with:
        name: ${{ inputs.name }}-shard-${{ strategy.job-index }}
        path: ${{ runner.temp }}/${{ inputs.name }}-reports/shards
        retention-days: 1
        overwrite: true

    # The rest runs when the gate has failed too: that is when the reports are wanted.
    - if: ${{ !cancelled() && inputs.shard == '' }}
      uses: actions/cache/save@v5
      with:
        path: ${{ runner.temp }}/heapcheck-cache
        key: ${{ inputs.name }}-${{ runner.arch }}-${{ github.run_id }}-${{ github.run_attempt }}

    - if: ${{ !cancelled() && inputs.shard == '' }}
      uses: actions/upload-artifact@v7
      with:
        name: ${{ inputs.name }}-report
        path: ${{ runner.temp }}/${{ inputs.name }}-reports/heapcheck.*
        overwrite: true

    - if: ${{ !cancelled() && inputs.shard == '' && inputs.upload-sarif == 'true' }}
      uses: github/codeql-action/upload-sarif@v4
      with:
        sarif_file: ${{ runner.temp }}/${{ inputs.name }}-reports/heapcheck.sarif
        checkout_path: ${{ steps.gate.outputs.checkout || github.workspace }}
        category: ${{ inputs.name }}
