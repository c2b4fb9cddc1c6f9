title: Your sweeps
source: From your config.
figures: # One for each kind of sweep.
  assembly:
    title: Assembly on random graphs
    caption: |
      {% set points = table[table.quantity == "diversity"] %}
      {% set troubled = points[points.unsettled > 0] %}
      Each point is a mean over {{ parameters.graphs | count }} {{ parameters.graph }} graphs, settled
      from {{ parameters.starts | count }} random starts each, with bars of one standard error over
      graphs. Diversity and the largest component of survivors are shares of the pool.
      {% if troubled.empty %}
      All {{ points.runs.sum() | count }} runs settled.
      {% else %}
      {{ points.unsettled.sum() | count }} of {{ points.runs.sum() | count }} runs reached no stable state
      and are left out:
      {% for alpha, runs in troubled.groupby("alpha").unsettled.sum().items() %}
      {{ runs | count }} at alpha = {{ "%g" % alpha }}{{ "." if loop.last else "," }}
      {% endfor %}
      {% endif %}
  enumeration:
    title: Stable states of random matrices
    caption: |
      Every stable state was enumerated in {{ table.samples.min() | count }} random matrices at each
      point. Points are means, with bars of one standard error.
      {% if table.without_state.any() %}
      They include the {{ table.without_state.sum() | count }} matrices with no stable state.
      {% endif %}
      {% if table.with_marginal.any() %}
      {{ table.with_marginal.sum() | count }} matrices have marginal states, which are not counted.
      {% endif %}
  evolution:
    title: Evolution by speciation
    caption: |
      Each quantity is averaged over the second half of a history. Points are means over
      {{ table.samples.max() | count }} independent histories, with bars of one standard error.
