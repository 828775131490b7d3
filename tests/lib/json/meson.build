tests += {'lib/json/json': {'sources': files('json.c'), 'needs': [json_dep, math]}}
