# Checks dist/, keeps one comment up to date with what the pull request would do, and fails on a danger or an open
# precondition. A label named accept:<id> lets one through, and the timeline records who added it.
name: Pull request

on:
  pull_request:
    types: [opened, reopened, synchronize, edited, labeled, unlabeled]

env:
  # The folder that holds env/ and dist/. This file stays in .github/workflows/ at the top of the repository.
  PROJECT: .

permissions: {}

concurrency:
  group: ${{ github.workflow }}-${{ github.event.pull_request.number }}
  cancel-in-progress: true

jobs:
  # This job runs the pull request's code, so it can write nothing.
  plan:
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: read
    outputs:
      comment: ${{ steps.plan.outputs.comment }}
    defaults:
      run:
        shell: bash
        working-directory: ${{ env.PROJECT }}
    steps:
      # HEAD is the result of merging, and its first parent is what the clusters have.
      - uses: actions/checkout@v5
        with:
          fetch-depth: 2
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 22
          package-manager-cache: false
      - id: install
        run: npm ci
      - id: check
        run: npm run --silent check
      - id: plan
        if: ${{ !cancelled() && steps.install.outcome == 'success' }}
        env:
          LABELS: ${{ join(github.event.pull_request.labels.*.name, ',') }}
        run: |
          options=(--base 'HEAD^1' --gate --format markdown)
          IFS=, read -ra labels <<<"$LABELS"
          for label in "${labels[@]}"; do
            if [[ $label == accept:* ]]; then options+=("--accept=${label#accept:}"); fi
          done
          status=0
          npm run --silent logscale-dr -- plan "${options[@]}" >"$RUNNER_TEMP/plan.md" || status=$?
          cat "$RUNNER_TEMP/plan.md" >>"$GITHUB_STEP_SUMMARY"
          echo "comment=$(base64 <"$RUNNER_TEMP/plan.md" | tr -d '\n')" >>"$GITHUB_OUTPUT"
          exit "$status"

  # This job can write, so it runs none of that code. A fork's token cannot: its plan is on the run's summary page.
  comment:
    needs: plan
    if: ${{ !cancelled() && github.event.pull_request.head.repo.full_name == github.repository }}
    runs-on: ubuntu-latest
    timeout-minutes: 5
    permissions:
      pull-requests: write
    steps:
      - uses: actions/github-script@v8
        env:
          COMMENT: ${{ needs.plan.outputs.comment }}
          RESULT: ${{ needs.plan.result }}
        with:
          script: |
            const { COMMENT, PROJECT, RESULT } = process.env;
            const marker = `<!-- logscale-dr plan ${PROJECT} -->`;
            const plan = Buffer.from(COMMENT ?? '', 'base64').toString() || '**No plan could be made.** The log says why.';
            const run = `${context.serverUrl}/${context.repo.owner}/${context.repo.repo}/actions/runs/${context.runId}`;
            const outcome = RESULT === 'success' ? 'passed' : 'failed';
            const body = `${marker}\n${plan}\n\nThe [checks](${run}) ${outcome} for ${context.payload.pull_request.head.sha}.`;

            const issue = { ...context.repo, issue_number: context.issue.number };
            const comments = await github.paginate(github.rest.issues.listComments, issue);
            const ours = comments.find((one) => one.user?.login === 'github-actions[bot]' && one.body.startsWith(marker));
            if (ours) await github.rest.issues.updateComment({ ...context.repo, comment_id: ours.id, body });
            else await github.rest.issues.createComment({ ...issue, body });
