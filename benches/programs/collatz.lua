local start, total = 1, 0
while start <= 200000 do
  local n = start
  while n ~= 1 do
    if n % 2 == 0 then n = n // 2 else n = 3 * n + 1 end
    total = total + 1
  end
  start = start + 1
end
print(total)
