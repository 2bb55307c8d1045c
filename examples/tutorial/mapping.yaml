time: day
sources:
  - table: lectures
    at: date
    facts:
      - teaches({lecturer}, {course})
  - table: leave
    from: first_day
    to: last_day
    facts:
      - OnLeave({person})
