"""The look of a page."""

STYLE = """
:root { --own: #0b7a66; --rival: #aab3bd; --faint: #66707c; --line: #e2e6ea; }
body { max-width: 1100px; margin: 0 auto; padding: 16px 20px; color: #1c2530; background: #fff;
  font: 14px/1.5 system-ui, "PingFang SC", "Microsoft YaHei", "Noto Sans CJK SC", sans-serif;
  print-color-adjust: exact; }
h1 { margin: 0 0 4px; font-size: 20px; overflow-wrap: anywhere; }
h2 { margin: 0 0 6px; padding-bottom: 4px; border-bottom: 1px solid var(--line); font-size: 15px; }
h2, .label { overflow: hidden; white-space: nowrap; text-overflow: ellipsis; }
small, .note { color: var(--faint); font-size: 12px; font-weight: 400; }
p { margin: 0; }
.key { display: inline-block; width: 18px; height: 9px; margin: 0 6px 0 12px; background: var(--own); }
.chart { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(320px, 100%), 1fr));
  gap: 20px 32px; margin: 14px 0 28px; }
section { min-width: 0; max-width: 720px; break-inside: avoid; }
.bars { display: grid; grid-template-columns: clamp(7em, 25%, 14em) 1fr max-content;
  gap: 0 8px; align-items: center; }
.label { text-align: right; }
i { display: block; height: 11px; border-radius: 0 2px 2px 0; background: var(--own); }
i.rival, .key.rival { height: 4px; margin-top: 1px; background: var(--rival); }
.figure { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
.bars .figure { text-align: left; }
.table { overflow-x: auto; }
table { width: max-content; border-collapse: collapse; }
th, td { min-width: 4em; max-width: 28em; padding: 3px 20px 3px 0; border-bottom: 1px solid var(--line);
  text-align: left; vertical-align: baseline; white-space: pre-wrap; overflow-wrap: anywhere; }
"""
