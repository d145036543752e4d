{# A script, since pages that are opened as files cannot fetch. #}
window.teilintIndex = [
{% for row in rows %}
{{ row|tojson }}{{ "" if loop.last else "," }}
{% endfor %}
];
