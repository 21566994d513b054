local n, count = 2, 0
while n < 600000 do
  local d = 2
  while d * d <= n and n % d ~= 0 do d = d + 1 end
  if d * d > n then count = count + 1 end
  n = n + 1
end
print(count)
