# Jobs to extend in a .gitlab-ci.yml. Their variables:
#
#   HEAPCHECK_URL, HEAPCHECK_REF  the git repository to build heapcheck from, and its branch or
#                                 tag; main
#   HEAPCHECK_ARGS                options, paths and `-- flags`; start with `scan` for a scan
#   HEAPCHECK                     an installed heapcheck to use in place of building one
#
# None has a default under `variables`, because a job's value would override a global one.
# before_script is left free for configuring the project's own build, and may change the folder.

.heapcheck:
  stage: test
  image: debian:12
  cache:
    key: heapcheck
    paths: [.heapcheck/]
    when: always
  script:
    - command -v git >/dev/null || { apt-get -qq update && apt-get -qq install -y git; }
    - checkout=$(mktemp -d)
    - git clone -q --depth 1 --branch "${HEAPCHECK_REF:-main}" -- "${HEAPCHECK_URL:?}" "$checkout"
    - export HEAPCHECK_CACHE="${HEAPCHECK_CACHE:-${CI_PROJECT_DIR:-.}/.heapcheck/cache.db}"
    - export HEAPCHECK_OUTPUT="${HEAPCHECK_OUTPUT:-${CI_PROJECT_DIR:-.}/heapcheck-reports}"
    - '[ -z "${HEAPCHECK_SHARDED-}" ] || export HEAPCHECK_SHARD=${CI_NODE_INDEX:-1}/$CI_NODE_TOTAL'
    - '"$checkout/integrations/gate"'
  artifacts:
    when: always
    expose_as: heapcheck report
    paths: [heapcheck-reports/heapcheck.html]
    reports:
      codequality: heapcheck-reports/code-quality.json

# One of several jobs that share the solving. A .heapcheck job that `needs` them gives the verdict.
# That job solves what a lost shard did not, but GitLab would skip it after a shard that must pass.
.heapcheck-shard:
  extends: .heapcheck
  parallel: 4
  allow_failure: true
  variables:
    HEAPCHECK_SHARDED: "yes"
  cache:
    policy: pull
  artifacts:
    expose_as: null
    reports: null
    expire_in: 1 day
    paths: [heapcheck-reports/shards/]
